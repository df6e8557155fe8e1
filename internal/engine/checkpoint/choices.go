package checkpoint

import (
	"cmp"
	"slices"
	"strings"
)

// catchingUp reports whether the job has found a checkpoint, and has not yet reached the place where it was saved.
func (j *Job) catchingUp() bool { return j.found != nil }

// Classic reports whether the job was begun by a release that had only the methods of bsp.Classic.
// The job may be nil.
func (j *Job) Classic() bool { return j != nil && j.choices[classicChoice] != "" }

// Choose returns the value that the job has recorded under a name. If there is none, it records and returns preferred,
// or unrecorded if the job is catching up with a checkpoint: the code that saved the checkpoint passed this place
// without recording a choice. The job may be nil, and then the value is preferred.
func (j *Job) Choose(name, preferred, unrecorded string) string {
	if j == nil {
		return preferred
	}
	if _, recorded := j.choices[name]; !recorded {
		j.choices[name] = preferred
		if j.catchingUp() {
			j.choices[name] = unrecorded
		}
	}
	return j.choices[name]
}

// ChooseMethod returns the method for one call of an algorithm, and records it. The method is the requested one, or
// the automatic one if requested is empty.
//
// A job may call an algorithm several times with different methods, so a checkpoint lists them all. While the job is
// catching up, a requested method that the list lacks is an error, and such an automatic one gives way to the first in
// the list. The job may be nil.
func (j *Job) ChooseMethod(algorithm, requested, automatic string) (string, error) {
	method := cmp.Or(requested, automatic)
	if j == nil {
		return method, nil
	}
	if saved := j.header.Methods[algorithm]; j.catchingUp() && len(saved) > 0 && !slices.Contains(saved, method) {
		if requested != "" {
			return "", j.mismatch("the "+algorithm+" method", strings.Join(saved, " and "), requested)
		}
		method = saved[0]
	}
	if used := j.methods[algorithm]; !slices.Contains(used, method) {
		j.methods[algorithm] = append(slices.Clip(used), method)
	}
	return method, nil
}
