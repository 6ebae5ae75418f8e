package git

import (
	"bufio"
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Blob is the bytes of a file in a commit.
type Blob struct {
	Data     string
	TooLarge bool // Data is then empty.
}

// Blobs reads some blobs with one command, and calls found for each that the repository has.
// A partial clone may lack some. Each blob over the limit costs another command, and is not read.
func (r *Repo) Blobs(ctx context.Context, ids []string, limit int, found func(id string, blob Blob)) error {
	for len(ids) > 0 {
		done, err := r.readBlobs(ctx, ids, limit, found)
		if err != nil && (ctx.Err() != nil || !lasting(err)) {
			return err
		}
		if err != nil {
			done++ // Git gives up at a blob that is damaged, or that it may not fetch.
		}
		ids = ids[min(max(done, 1), len(ids)):]
	}
	return nil
}

// readBlobs returns how many of the blobs it has dealt with. It stops after one that is too large.
func (r *Repo) readBlobs(ctx context.Context, ids []string, limit int, found func(string, Blob)) (done int, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	reader, writer := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- stream(ctx, r.Top, strings.Join(ids, "\n")+"\n", writer, "cat-file", "--batch")
		_ = writer.Close()
	}()
	out := bufio.NewReaderSize(reader, 64<<10)
	for ; ; done++ {
		header, err := out.ReadString('\n')
		if err != nil {
			return done, <-ended
		}
		fields := strings.Fields(header)
		if len(fields) != 3 {
			continue // The blob is missing.
		}
		size, err := strconv.Atoi(fields[2])
		if err != nil || size > limit {
			cancel()
			_ = reader.Close()
			<-ended //nolint:errcheck // It only says that git was stopped.
			found(fields[0], Blob{TooLarge: true})
			return done + 1, nil
		}
		data := make([]byte, size+1)
		if _, err := io.ReadFull(out, data); err != nil {
			return done, <-ended
		}
		found(fields[0], Blob{Data: string(data[:size])})
	}
}

// BlobID returns the id that git gives to some bytes, with the hash function that made another id.
func BlobID(like string, size int64, data io.Reader) (string, error) {
	hash := sha1.New()
	if len(like) == 2*sha256.Size {
		hash = sha256.New()
	}
	fmt.Fprintf(hash, "blob %d\x00", size)
	_, err := io.Copy(hash, data)
	return hex.EncodeToString(hash.Sum(nil)), err
}
