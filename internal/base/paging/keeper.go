package paging

import "container/list"

// A keeper chooses which released pages stay in the cache. It does no I/O.
//
// Supersteps go through the pages in cycles, where keeping the most recent pages keeps none that is read again. So a
// page replaces the least recently used page only if it has been used twice since that page's last use, as in LIRS
// (Jiang and Zhang, 2002). A cycle then keeps its first pages for good, and a search that moves on from one part of the
// graph to another takes the cache along.
type keeper[P any] struct {
	kept  list.List // the *usage[P] of each kept page, least recently used first
	bytes int64
	clock int64
}

// usage is what a keeper knows of a page.
type usage[P any] struct {
	page   P
	place  *list.Element // nil unless the page is kept
	bytes  int64
	usedAt int64
}

// release ends a use of a page that has the given bytes in the cache. It returns the pages to evict, so that the kept
// pages fit the quota.
func (k *keeper[P]) release(u *usage[P], bytes, quota int64) (evicted []P) {
	before := u.usedAt
	k.forget(u)
	k.clock++
	u.usedAt = k.clock
	for k.bytes+bytes > quota {
		oldest := k.kept.Front()
		if oldest == nil || oldest.Value.(*usage[P]).usedAt > before {
			return append(evicted, u.page)
		}
		victim := oldest.Value.(*usage[P])
		k.forget(victim)
		evicted = append(evicted, victim.page)
	}
	u.place = k.kept.PushBack(u)
	u.bytes = bytes
	k.bytes += bytes
	return evicted
}

func (k *keeper[P]) forget(u *usage[P]) {
	if u.place != nil {
		k.kept.Remove(u.place)
		u.place, k.bytes = nil, k.bytes-u.bytes
	}
}
