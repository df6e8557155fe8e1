package steiner

import "math"

// Temperatures, as shares of the mean weight of a key path.
const hot, warm, cold = 0.3, 0.15, 0.03

// anneal makes the moves of [searcher.descend] for so much effort, but takes some that lose, ever less often.
// It keeps the best that it has seen in each place, since a large tree is never at its best everywhere at once.
func (s *searcher) anneal(heat float64, effort int64) solution {
	keys := 0
	for v := range int32(s.size()) {
		if s.isKey(v) {
			keys++
		}
	}
	typical, best := s.weight/float64(keys), s.solution()
	s.drifting, s.pieces.most = true, 256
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
	s.drifting, s.temperature, s.effort = true, 0, descentEffort
	return s.descend()
}

// slack returns how much the next move may lose.
func (s *searcher) slack() float64 {
	if s.temperature == 0 {
		return 0
	}
	return s.temperature * s.random.ExpFloat64()
}
