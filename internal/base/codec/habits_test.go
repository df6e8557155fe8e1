package codec_test

import (
	"net/netip"
	"net/url"
	"reflect"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func survives[T any](t *testing.T, value T) T {
	t.Helper()
	got := clone(value)
	if !reflect.DeepEqual(got, value) {
		t.Errorf("%#v became %#v", value, got)
	}
	return got
}

type stamped struct {
	time.Time
	Amount int
}

type tagged[T any] struct {
	netip.Addr
	tag T
}

// summary has methods of its own, which leave out what cannot be stored.
type summary struct {
	time.Time
	text   string
	cancel func()
}

func (s summary) MarshalBinary() ([]byte, error) { return []byte(s.text), nil }

func (s *summary) UnmarshalBinary(data []byte) error { s.text = string(data); return nil }

func TestEmbeddingAMarshalerLosesNoField(t *testing.T) {
	when := time.Unix(5, 6).UTC()
	survives(t, stamped{when, 7})
	survives(t, tagged[string]{netip.MustParseAddr("192.0.2.1"), "x"})
	survives(t, struct{ stamped }{stamped{when, 7}})
	survives(t, []struct {
		*url.URL
		hits int
	}{{nil, 1}, {&url.URL{Path: "/a"}, 2}})
	if got := clone(summary{text: "own", cancel: func() {}}); got.text != "own" || got.cancel != nil {
		t.Errorf("got %#v", got)
	}
	err := thrown(func() {
		codecOf[struct {
			time.Time
			Done chan int
		}]()
	})
	testkit.Fails(t, err, ".Done has type chan int")
}

func TestACheckpointThatHasLostFieldsIsRefused(t *testing.T) {
	old := codecOf[time.Time]().Append(nil, make([]time.Time, 2))
	err := thrown(func() { codecOf[stamped]().Decode(make([]stamped, 1), old) })
	testkit.Fails(t, err, "only the embedded field of each codec_test.stamped")
}

func TestATimeKeepsItsZone(t *testing.T) {
	paris, err := time.LoadLocation("Europe/Paris")
	testkit.Check(t, err)
	zones := []*time.Location{
		paris, time.FixedZone("CET", 3600), time.FixedZone("", 0), time.FixedZone("odd", 3601), time.UTC, time.Local,
	}
	for _, zone := range zones {
		winter := time.Date(2020, 1, 1, 12, 0, 0, 0, zone)
		if got, want := clone(winter).AddDate(0, 6, 0).String(), winter.AddDate(0, 6, 0).String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

type node struct {
	name     string
	parent   *node
	children []*node
	friends  map[*node]*node
}

func TestPointersMayGoRoundInCircles(t *testing.T) {
	root := &node{name: "root"}
	for last := root; len(root.children) < 500; last = root.children[len(root.children)-1] {
		root.children = append(root.children, &node{name: "leaf", parent: root, children: []*node{last}})
	}
	root.parent = root.children[499] // which leads down a chain of them all
	got := survives(t, root)
	if got == root || got.children[7].parent != got || got.children[8].children[0] != got.children[7] {
		t.Error("the copy has another shape")
	}
	root.friends = map[*node]*node{root: root.parent, root.parent: root}
	if got = clone(root); got.friends[got] != got.parent || got.friends[got.parent] != got {
		t.Error("the copy has other friends")
	}
	c := codecOf[*node]()
	one, two := c.Indirect([]*node{root}), c.Indirect([]*node{root, root})
	if one < 500*56 || one > 500*100 || two != 2*one {
		t.Errorf("501 nodes weigh %d bytes, and twice as many %d", one, two)
	}
}

func TestASliceOrMapInsideItselfIsAnError(t *testing.T) {
	type nest struct {
		list  []nest
		named map[int]nest
	}
	listed, named := nest{list: make([]nest, 1)}, nest{named: map[int]nest{}}
	listed.list[0], named.named[0] = listed, named
	for _, value := range []nest{listed, named} {
		testkit.Fails(t, thrown(func() { clone(value) }), "contains itself")
	}
}
