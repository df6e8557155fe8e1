package sparse

// Ahead returns how many IDs a worker's region has from v on, for a display of progress. Any goroutine may call it, as
// it reads only one word, without synchronisation. The delivery may be nil.
//
//go:norace
func (d *Delivery) Ahead(worker int, v uint32) int {
	if d == nil || worker+1 >= len(d.regions.bounds) {
		return 0
	}
	return max(int(d.regions.bounds[worker+1])-int(v), 0)
}
