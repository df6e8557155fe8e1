package bsp

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// Stage does one part of a job of several runs, and returns its result. If the
// options include a [Checkpoint], later checkpoints hold the result, and a job
// resumed from one gets it back without doing the part again. So the part must
// have no other effect, and its result should be small.
func Stage[T any](options []Option, part func() (T, error)) (T, error) {
	var nothing T
	return Fold(options, 1, nothing, func(int, T) (T, error) { return part() })
}

// Fold is a [Stage] of n parts, each of which gets the result of the one before.
// A checkpoint holds only the latest, and a resumed job goes on from there.
func Fold[T any](options []Option, n int, first T, part func(i int, sofar T) (T, error)) (result T, err error) {
	defer fault.Catch(&err)
	results, done := []T{first}, 0
	record := func(int) {}
	if c := configure(options).checkpoints; c != nil {
		resultCodec, err := codec.For[T]()
		check(err)
		c.position++
		begin := int64(c.position)
		if i := slices.IndexFunc(c.stages, func(s finishedStage) bool { return s.first == begin }); i >= 0 {
			resultCodec.Decode(results, c.stages[i].result)
			c.position, done = int(c.stages[i].end), int(c.stages[i].parts)
		}
		record = func(parts int) {
			end := int64(c.position)
			c.stages = slices.DeleteFunc(c.stages, func(s finishedStage) bool { return s.first >= begin && s.end <= end })
			c.stages = append(c.stages, finishedStage{begin, end, int64(parts), resultCodec.Append(nil, results)})
		}
	}
	for ; done < n; done++ {
		if results[0], err = part(done, results[0]); err != nil {
			return result, err
		}
		record(done + 1)
	}
	return results[0], nil
}
