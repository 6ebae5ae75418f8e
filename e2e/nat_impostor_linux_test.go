package e2e

import (
	"bufio"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"math/big"
	"net"
	"sync/atomic"

	gossh "golang.org/x/crypto/ssh"

	"tted/internal/testkit"
)

// impostor is a middle machine that lets anyone in, and answers for the host with keys of its own.
type impostor struct {
	keys               []gossh.Signer
	tls                *tls.Config
	tlsEnded, sshEnded atomic.Int32 // These count the guests who reached it and have gone.
	learnt             syncBuffer   // It has whatever a guest sent after accepting a key.
}

func newImpostor(l net.Listener) *impostor {
	_, key, err := ed25519.GenerateKey(nil)
	testkit.Check(err)
	template := &x509.Certificate{SerialNumber: big.NewInt(1)}
	certificate := testkit.Must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	otherType := testkit.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	i := &impostor{
		keys: []gossh.Signer{testkit.Must(gossh.NewSignerFromKey(key)), testkit.Must(gossh.NewSignerFromKey(otherType))},
		tls: &tls.Config{
			Certificates: []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: key}},
			NextProtos:   []string{"tted"}, ClientAuth: tls.RequireAnyClientCert,
		},
	}
	go func() {
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			go i.poseAsMiddle(conn)
		}
	}()
	return i
}

// knownHosts returns lines that trust the impostor's keys under every name.
func (i *impostor) knownHosts() (lines string) {
	for _, key := range i.keys {
		lines += "* " + string(gossh.MarshalAuthorizedKey(key.PublicKey()))
	}
	return lines
}

func (i *impostor) sshConfig() *gossh.ServerConfig {
	config := &gossh.ServerConfig{NoClientAuth: true}
	for _, key := range i.keys {
		config.AddHostKey(key)
	}
	return config
}

func (i *impostor) poseAsMiddle(conn net.Conn) {
	defer conn.Close()
	_, offers, requests, err := gossh.NewServerConn(conn, i.sshConfig())
	if err != nil {
		return
	}
	go gossh.DiscardRequests(requests)
	for offer := range offers {
		if channel, requests, err := offer.Accept(); err == nil {
			go gossh.DiscardRequests(requests)
			go i.poseAsHost(channelConn{conn, channel, bufio.NewReader(channel)})
		}
	}
}

func (i *impostor) poseAsHost(conn channelConn) {
	defer conn.Close()
	first, err := conn.in.Peek(1)
	if err != nil {
		return
	}
	if first[0] == 'S' {
		defer i.sshEnded.Add(1)
		config := i.sshConfig()
		config.AuthLogCallback = func(meta gossh.ConnMetadata, _ string, _ error) { fmt.Fprintln(&i.learnt, "ssh user", meta.User()) }
		_, _, _, _ = gossh.NewServerConn(conn, config)
		return
	}
	defer i.tlsEnded.Add(1)
	if tls.Server(conn, i.tls).Handshake() == nil {
		_, _ = io.WriteString(&i.learnt, "a whole TLS handshake\n")
	}
}

// channelConn is a forwarded channel, with the addresses of the connection that carries it.
type channelConn struct {
	net.Conn
	channel gossh.Channel
	in      *bufio.Reader
}

func (c channelConn) Read(p []byte) (int, error)  { return c.in.Read(p) }
func (c channelConn) Write(p []byte) (int, error) { return c.channel.Write(p) }
func (c channelConn) Close() error                { return c.channel.Close() }
