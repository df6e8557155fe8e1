package checkpoint

import (
	"bytes"
	"slices"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A finishedStage is the result of the first parts of a stage. The stage began at position first, and those parts ended
// at position end.
type finishedStage struct {
	first, end, parts int64
	result            []byte
}

// Stage calls do for each part of a stage, except for the parts that a resumed checkpoint has finished. Each part
// updates the one value in result, which later checkpoints hold. The job may be nil.
func (j *Job) Stage(parts int, result mem.Slice, do func(part int) error) (err error) {
	defer fault.Catch(&err)
	done := 0
	begin := int64(0)
	var results codec.Codec
	if j != nil {
		j.position++
		results = codec.For(result.Type())
		begin = int64(j.position)
		if i := slices.IndexFunc(j.stages, func(s finishedStage) bool { return s.first == begin }); i >= 0 {
			results.Decode(result, j.stages[i].result)
			j.position, done = int(j.stages[i].end), int(j.stages[i].parts)
		}
	}
	for ; done < parts; done++ {
		if err := do(done); err != nil {
			return err
		}
		if j != nil {
			end := int64(j.position)
			j.stages = slices.DeleteFunc(j.stages, func(s finishedStage) bool {
				return s.first >= begin && s.end <= end
			})
			j.stages = append(j.stages, finishedStage{begin, end, int64(done + 1), results.Append(nil, result)})
		}
	}
	return nil
}

func (j *Job) saveStages(w *Writer) {
	for _, s := range j.stages {
		w.PutSlice(mem.SliceOf([]int64{s.first, s.end, s.parts}))
		w.Put(s.result)
	}
}

func (j *Job) loadStages(r *Reader, count int) {
	for range count {
		span := make([]int64, 3)
		r.Fill(mem.SliceOf(span))
		j.stages = append(j.stages, finishedStage{span[0], span[1], span[2], bytes.Clone(r.Next())})
	}
}
