package naming

import (
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/paged"
)

// A text is the labels of a graph, end to end. In a store, the labels can be many times the size of all other data of
// the vertices, so they are read only as they are needed.
type text struct {
	resident []byte
	pages    []*paging.Page
}

// SmallText is the size up to which the text of the labels is checked as soon as its store is opened.
const SmallText = 16 << 20

func loadText(s *paging.Store, size int64) (t text) {
	for i := range int((size + paged.ArrayPage - 1) / paged.ArrayPage) {
		t.pages = append(t.pages, s.Page(paged.ArrayPageNumber(paged.TextPages, i)))
		if size <= SmallText {
			s.Next(paged.ArrayPageNumber(paged.TextPages, i)).Hold()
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
		start := int(lo % paged.ArrayPage)
		end := start + int(min(hi-lo, uint64(paged.ArrayPage-start)))
		b = append(b, t.pages[lo/paged.ArrayPage].Need(start, end)[start:end]...)
		lo += uint64(end - start)
	}
	return b
}

// AppendLabels appends to b the labels of count ordinals, which must ascend, and calls done with the range of b that
// holds each label. A repeated ordinal is appended once. It reads ahead through the pages of a store, so the more
// ordinals are asked for at once, the better.
func (n *Names) AppendLabels(b []byte, count int, ordinal func(i int) uint32, done func(i, start, end int)) []byte {
	const stride = 256 // ordinals that are requested together
	var window paging.Window
	passed, start := 0, 0 // pages released so far, and the start of the last label in b
	for i := range count {
		if i%stride == 0 {
			window.Advance(i/stride, (count+stride-1)/stride, func(part int) int64 {
				return n.requestLabels(part*stride, min((part+1)*stride, count), ordinal)
			})
			for at, _ := n.span(ordinal(i)); passed < int(at/paged.ArrayPage); passed++ {
				n.text.pages[passed].Release()
			}
		}
		if i == 0 || ordinal(i) != ordinal(i-1) {
			start, b = len(b), n.Append(b, ordinal(i))
		}
		done(i, start, len(b))
	}
	return b
}

// LabelBytes returns how many bytes [Names.AppendLabels] would append.
func (n *Names) LabelBytes(count int, ordinal func(i int) uint32) (bytes int64) {
	for i := range count {
		if i == 0 || ordinal(i) != ordinal(i-1) {
			start, end := n.span(ordinal(i))
			bytes += int64(end - start)
		}
	}
	return bytes
}

func (n *Names) requestLabels(first, end int, ordinal func(i int) uint32) (bytes int64) {
	const gap = 16 << 10 // bytes that are quicker to read than to skip
	for i := first; i < end; {
		lo, hi := n.span(ordinal(i))
		for i++; i < end; i++ {
			start, stop := n.span(ordinal(i))
			if start > hi+gap {
				break
			}
			hi = stop
		}
		for bytes += int64(hi-lo) + gap/4; lo < hi; lo = (lo/paged.ArrayPage + 1) * paged.ArrayPage {
			page := lo / paged.ArrayPage
			stop := min(hi-page*paged.ArrayPage, paged.ArrayPage)
			n.text.pages[page].Request(int(lo%paged.ArrayPage), int(stop))
		}
	}
	return bytes
}
