package sparse

import (
	"testing"
	"time"
)

func TestSweepsAreSharedWhileThatPays(t *testing.T) {
	var p pace
	single := false
	// shareOf returns how many of a thousand reviews leave one worker alone, given what a sweep takes.
	shareOf := func(alone, shared time.Duration) (reviews int) {
		for range 1000 {
			took := map[bool]time.Duration{true: alone, false: shared}[single]
			if single = p.alone(reviewEvery, 100*reviewEvery, took*reviewEvery); single {
				reviews++
			}
		}
		return reviews
	}
	const us = time.Microsecond
	if got := shareOf(900*us, 500*us); got > 0 {
		t.Errorf("long sweeps were left to one worker %d times", got)
	}
	if got := shareOf(10*us, 15*us); got < 750 {
		t.Errorf("one worker is faster, and was left alone only %d times", got)
	}
	shareOf(10*us, 6*us)
	if single {
		t.Error("sharing has become faster, and is not taken up again")
	}
	if got := shareOf(10*us, 6*us); got > 20 {
		t.Errorf("sharing is faster, and one worker was left alone %d times", got)
	}
}
