package steiner

import "math"

// These temperatures are shares of the mean weight of a key path.
const hot, warm, cold = 0.3, 0.15, 0.03

// anneal makes the moves of [searcher.descend] for the given effort, but also takes some moves that lose, ever less
// often. It keeps the best that it has seen in each place, since a large tree is never at its best everywhere at once.
func (s *searcher) anneal(heat float64, effort int64) solution {
	keys := 0
	for v := range int32(s.size()) {
		if s.isKey(v) {
			keys++
		}
	}
	typical := s.weight / float64(keys)
	best := s.solution()
	s.drifting = true
	s.pieces.most = 256
	for s.effort = effort; !s.exhausted(); s.effort -= int64(s.size()) {
		s.temperature = typical * cold * math.Pow(heat/cold, float64(s.effort)/float64(effort))
		s.tryAll()
		best = s.cross(best, s.solution())
	}
	s.load(best.edges)
	return s.polish()
}

// polish is a descent that crosses plateaus.
func (s *searcher) polish() solution {
	s.drifting = true
	s.temperature = 0
	s.effort = descentEffort
	return s.descend()
}

// slack returns how much the next move may lose.
func (s *searcher) slack() float64 {
	if s.temperature == 0 {
		return 0
	}
	return s.temperature * s.random.ExpFloat64()
}
