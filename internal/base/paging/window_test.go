package paging

import "testing"

func TestAWindowRequestsEachItemOnceAndNotTooEarly(t *testing.T) {
	const n = 1000
	for size, ahead := range map[int64]int{0: 256, WindowBytes / 10: 11, WindowBytes / 2: 2, 3 * WindowBytes: 1} {
		var w Window
		requested := 0
		for at := 0; at < n; at += 1 + at%3 { // another worker takes some
			w.Advance(at, n, func(item int) int64 {
				if item != requested {
					t.Fatalf("item %d is requested after %d others", item, requested)
				}
				requested++
				return size
			})
			if want := min(at+ahead, n); requested != want {
				t.Fatalf("at item %d, %d of %d bytes have been requested; want %d", at, requested, size, want)
			}
		}
	}
}
