package ui

import "encoding/binary"

// maxFrameRows bounds a frameCache that nobody tells when a frame ends.
const maxFrameRows = 4096

// frameCache holds the rows of the frame being drawn and of the one before it, by what they
// were made from. Most rows are the same from one frame to the next, so Lip Gloss works only
// on those that changed. The zero value is ready to use.
type frameCache[K comparable] struct{ current, previous map[K]string }

// get returns the row for a key, and builds it if neither frame has it.
func (c *frameCache[K]) get(key K, build func() string) string {
	row, ok := c.current[key]
	if ok {
		return row
	}
	row, ok = c.previous[key]
	if !ok {
		row = build()
	}
	if len(c.current) >= maxFrameRows {
		c.endFrame()
	}
	if c.current == nil {
		c.current = map[K]string{}
	}
	c.current[key] = row
	return row
}

// endFrame forgets the rows that the frame did not use.
func (c *frameCache[K]) endFrame() {
	clear(c.previous)
	c.current, c.previous = c.previous, c.current
}

// frameCaches is an editor's caches of rows, one for each way of making them.
type frameCaches struct {
	spread   frameCache[spreadKey]
	boxed    frameCache[boxKey]
	composed frameCache[composeKey]
}

func (c *frameCaches) endFrame() {
	c.spread.endFrame()
	c.boxed.endFrame()
	c.composed.endFrame()
}

// appendText adds a text to a cache's key. Its length comes first, so that two different lists
// of texts never make the same key.
func appendText(key []byte, text string) []byte {
	key = binary.AppendUvarint(key, uint64(len(text)))
	return append(key, text...)
}
