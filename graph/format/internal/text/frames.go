package text

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

// A frameReader passes a compressed stream on to a decoder, and follows the stream's outer structure. The structure
// tells two things that the decoders do not reveal: how large a window they are about to allocate, and whether the
// stream has ended at a place where it may.
type frameReader struct {
	in     *bufio.Reader
	window *window
	piece  step // the step for the next piece
	left   int  // bytes left in the current piece
	mayEnd bool // the stream may end after the current piece
}

// A step looks at head, the start of a piece of the stream, and returns the piece's length and the step for the
// next piece. Head is padded with zeros. Finding damage is left to the decoder.
type step func(r *frameReader, head []byte) (length int, next step)

const longestHead = 1024

func (r *frameReader) Read(b []byte) (int, error) {
	for r.left == 0 {
		head, err := r.in.Peek(longestHead)
		if len(head) == 0 {
			return 0, r.ending(err)
		}
		if len(head) < longestHead {
			head = append(head[:len(head):len(head)], make([]byte, longestHead)...)
		}
		r.mayEnd = false
		r.left, r.piece = r.piece(r, head)
		if r.window.refusal != nil {
			return 0, r.window.refusal
		}
	}
	n, err := r.in.Read(b[:min(len(b), r.left)])
	r.left -= n
	return n, r.ending(err)
}

// errCutShort is distinct from io.ErrUnexpectedEOF, which a decoder might take for the end of the stream.
var errCutShort = errors.New("the compressed data is cut short (unexpected end of file)")

func (r *frameReader) ending(err error) error {
	if errors.Is(err, io.EOF) && (r.left > 0 || !r.mayEnd) {
		return errCutShort
	}
	return err
}

// zstdFrame follows RFC 8878: a header, blocks, and perhaps a checksum.
func zstdFrame(r *frameReader, head []byte) (int, step) {
	var h zstd.Header
	switch {
	case h.Decode(head) != nil:
		return zstd.HeaderMaxSize, zstdFrame
	case h.Skippable:
		r.mayEnd = true
		return h.HeaderSize + int(min(h.SkippableSize, 1<<31-9)), zstdFrame
	case h.SingleSegment:
		h.WindowSize = h.FrameContentSize
	}
	r.window.open(int64(min(h.WindowSize, 1<<40)))
	var block step
	block = func(r *frameReader, head []byte) (int, step) {
		const repeated = 1
		header := binary.LittleEndian.Uint32(head) & (1<<24 - 1)
		length := 3 + int(header>>3)
		if header>>1&3 == repeated {
			length = 4
		}
		r.mayEnd = header&1 != 0
		if !r.mayEnd {
			return length, block
		}
		if h.HasCheckSum {
			length += 4
		}
		return length, zstdFrame
	}
	return h.HeaderSize, block
}

// xzStream follows the .xz file format: a header, blocks of LZMA2 chunks, an index and a footer.
func xzStream(r *frameReader, head []byte) (int, step) {
	r.mayEnd = binary.LittleEndian.Uint32(head) == 0
	if r.mayEnd {
		return 4, xzStream // Zeros are padding between streams.
	}
	s := new(xzState)
	if kind := int(head[7] & 15); kind > 0 {
		s.check = 4 << ((kind - 1) / 3)
	}
	return 12, s.block
}

// An xzState is the position within one xz stream.
type xzState struct {
	check   int    // bytes of the checksum that ends each block
	length  int    // bytes of the current block or index so far, modulo 4
	numbers uint64 // numbers left to read in the index
}

// count adds a piece to the current block or index, and returns the piece's length.
func (s *xzState) count(length int) int {
	s.length = (s.length + length) % 4
	return length
}

// padded adds the last piece of a block or index, and returns its length with padding to a multiple of 4.
func (s *xzState) padded(length int) int {
	s.count(length)
	return length + s.count(-s.length&3)
}

func (s *xzState) block(r *frameReader, head []byte) (int, step) {
	if head[0] == 0 {
		records, width := binary.Uvarint(head[1:])
		s.numbers = 2 * records
		return s.count(1 + max(width, 1)), s.index
	}
	at := 2
	for _, sizeFollows := range []bool{head[1]&0x40 != 0, head[1]&0x80 != 0} {
		_, width := binary.Uvarint(head[at:])
		if sizeFollows {
			at += max(width, 1)
		}
	}
	const lzma2 = 0x21
	if head[at] == lzma2 {
		r.window.open(int64(2|head[at+2]&1) << (min(head[at+2], 40)/2 + 11))
	}
	return 4 * (int(head[0]) + 1), s.chunk
}

func (s *xzState) chunk(_ *frameReader, head []byte) (int, step) {
	switch control := head[0]; {
	case control == 0:
		return s.padded(1) + s.check, s.block
	case control < 0x80: // The chunk is not compressed.
		return s.count(4 + int(binary.BigEndian.Uint16(head[1:]))), s.chunk
	case control < 0xc0:
		return s.count(6 + int(binary.BigEndian.Uint16(head[3:]))), s.chunk
	}
	return s.count(7 + int(binary.BigEndian.Uint16(head[3:]))), s.chunk // The chunk has a byte of properties.
}

func (s *xzState) index(r *frameReader, head []byte) (int, step) {
	const checksum, footer = 4, 12
	r.mayEnd = s.numbers == 0
	if r.mayEnd {
		return s.padded(0) + checksum + footer, xzStream
	}
	s.numbers--
	_, width := binary.Uvarint(head)
	return s.count(max(width, 1)), s.index
}
