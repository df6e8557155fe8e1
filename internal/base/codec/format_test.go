package codec_test

import (
	"encoding/hex"
	"reflect"
	"testing"
	"time"
)

type label string

type mixed struct {
	flag   bool
	labels []label
	times  []time.Time
	empty  []struct{}
	rows   [][]byte
	pair   [2]*uint8
	counts map[string]uint8
}

// Checkpoints hold these bytes, so they must never change.
func TestTheEncodingIsThatOfReleasedCheckpoints(t *testing.T) {
	const released = "0103016100030f010000000e7791f70500000006ffff11010000000e" +
		"7791f70700000000003c465804040001020700010903016101016202"
	c, values := codecOf[mixed](), []mixed{{
		flag: true, labels: []label{"a", ""}, empty: make([]struct{}, 3), rows: [][]byte{nil, {}, {7}},
		times: []time.Time{time.Unix(5, 6).UTC(), time.Unix(7, 0).In(time.FixedZone("X", 3600))},
		pair:  [2]*uint8{nil, new(uint8(9))}, counts: map[string]uint8{"b": 2, "a": 1},
	}}
	encoded, got := c.Append(nil, values), make([]mixed, 1)
	if text := hex.EncodeToString(encoded); text != released {
		t.Errorf("the encoding is %s", text)
	}
	c.Decode(got, encoded)
	if !reflect.DeepEqual(got, values) {
		t.Errorf("got %+v", got)
	}
}
