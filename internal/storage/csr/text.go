package csr

import (
	"github.com/pregel-go/pregel/internal/base/paging"
)

// A text is the labels of a graph, end to end. In a store they can be many times the
// size of all else that is known of a vertex, so they are read only as they are needed.
type text struct {
	resident []byte
	pages    []*paging.Page
}

// smallText is checked when its store is opened.
const smallText = 16 << 20

func loadText(s *paging.Store, size int64) (t text) {
	for i := range int((size + ArrayPage - 1) / ArrayPage) {
		t.pages = append(t.pages, s.Page(arrayPageNumber(textPages, i)))
		if size <= smallText {
			s.Next(arrayPageNumber(textPages, i)).Hold()
		}
	}
	return t
}

// append appends the bytes from lo up to hi to b.
func (t *text) append(b []byte, lo, hi uint64) []byte {
	if t.pages == nil {
		return append(b, t.resident[lo:hi]...)
	}
	for lo < hi {
		start := int(lo % ArrayPage)
		end := start + int(min(hi-lo, uint64(ArrayPage-start)))
		b, lo = append(b, t.pages[lo/ArrayPage].Need(start, end)[start:end]...), lo+uint64(end-start)
	}
	return b
}

// LabelsOnDisk reports whether looking labels up one by one would wait for the disk.
func (g *Graph) LabelsOnDisk() bool {
	return g.Naming.Kind == Labels && g.Short() && (g.Naming.TextBytes > smallText || g.store.Starved)
}

// AppendLabels appends the labels of ascending ranks to b, and reports where each
// lies. It reads ahead through the pages, so the more ranks at once the better.
func (n *Names) AppendLabels(b []byte, count int, rank func(i int) uint32, done func(i, start, end int)) []byte {
	const stride = 256 // ranks that are requested together
	var window paging.Window
	passed, start := 0, 0 // pages, and bytes of b
	for i := range count {
		if i%stride == 0 {
			window.Advance(i/stride, (count+stride-1)/stride, func(part int) int64 {
				return n.requestLabels(part*stride, min((part+1)*stride, count), rank)
			})
			for at, _ := n.span(rank(i)); passed < int(at/ArrayPage); passed++ {
				n.text.pages[passed].Release()
			}
		}
		if i == 0 || rank(i) != rank(i-1) {
			start, b = len(b), n.Append(b, rank(i))
		}
		done(i, start, len(b))
	}
	return b
}

// LabelBytes returns how much [Names.AppendLabels] would append.
func (n *Names) LabelBytes(count int, rank func(i int) uint32) (bytes int64) {
	for i := range count {
		if i == 0 || rank(i) != rank(i-1) {
			start, end := n.span(rank(i))
			bytes += int64(end - start)
		}
	}
	return bytes
}

func (n *Names) requestLabels(first, end int, rank func(i int) uint32) (bytes int64) {
	const gap = 16 << 10 // sooner read than skipped
	for i := first; i < end; {
		lo, hi := n.span(rank(i))
		for i++; i < end; i++ {
			start, stop := n.span(rank(i))
			if start > hi+gap {
				break
			}
			hi = stop
		}
		for bytes += int64(hi-lo) + gap/4; lo < hi; lo = (lo/ArrayPage + 1) * ArrayPage {
			n.text.pages[lo/ArrayPage].Request(int(lo%ArrayPage), int(min(hi-lo/ArrayPage*ArrayPage, ArrayPage)))
		}
	}
	return bytes
}
