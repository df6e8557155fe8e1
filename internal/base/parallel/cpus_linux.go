package parallel

import "golang.org/x/sys/unix"

// CPUs returns the numbers of the processors that the process may run on, or nil if they are not known.
func CPUs() (numbers []int) {
	var set unix.CPUSet
	if unix.SchedGetaffinity(0, &set) != nil {
		return nil
	}
	for cpu := 0; len(numbers) < set.Count(); cpu++ {
		if set.IsSet(cpu) {
			numbers = append(numbers, cpu)
		}
	}
	return numbers
}
