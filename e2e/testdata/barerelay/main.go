// Barerelay is what BenchmarkPeople compares a host with. It listens for TLS 1.3 on
// loopback, prints its address, and copies each message to every other connection.
//
// It does as little as a relay can. The goroutine that reads a message writes it to
// each connection in turn, as one TLS record. There is no queue, so one guest who
// stops reading would in time stop everyone. A message's first byte is its size.
package main

import (
	"bufio"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log"
	"net"
	"sync"
)

type relay struct {
	mu    sync.RWMutex
	conns []net.Conn
}

func main() {
	config := &tls.Config{Certificates: []tls.Certificate{selfSigned()}, MinVersion: tls.VersionTLS13}
	listener, err := tls.Listen("tcp", "127.0.0.1:0", config)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(listener.Addr())
	var r relay
	for {
		conn, err := listener.Accept()
		if err != nil {
			log.Fatal(err)
		}
		r.mu.Lock()
		r.conns = append(r.conns, conn)
		r.mu.Unlock()
		go r.serve(conn)
	}
}

func (r *relay) serve(from net.Conn) {
	in := bufio.NewReader(from)
	for {
		size, err := in.Peek(1)
		if err != nil {
			return
		}
		message, err := in.Peek(max(int(size[0]), 1))
		if err != nil {
			return
		}
		r.mu.RLock()
		for _, to := range r.conns {
			if to != from {
				_, _ = to.Write(message) // The benchmark counts what arrives.
			}
		}
		r.mu.RUnlock()
		_, _ = in.Discard(len(message)) // This cannot fail after Peek.
	}
}

func selfSigned() tls.Certificate {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		log.Fatal(err)
	}
	var template x509.Certificate
	der, err := x509.CreateCertificate(rand.Reader, &template, &template, public, private)
	if err != nil {
		log.Fatal(err)
	}
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private}
}
