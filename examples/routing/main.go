// Routing plans delivery routes from a depot, or one tour through all the cities.
// It shows the engine as one part of a larger program: the minimum spanning tree
// that every plan starts from.
//
//	go run ./examples/routing [flags] FILE.vrp|FILE.tsp
//
// It prints a solution in the format of CVRPLIB. See docs/routing.md.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"
)

type settings struct {
	limit            time.Duration
	iterations       int
	seed             uint64
	round            bool
	file, svg, check string
}

func main() {
	s, err := parseFlags(os.Args[1:], os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return
	} else if err != nil {
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err = run(ctx, s, os.Stdout, os.Stderr)
	interrupted := ctx.Err() != nil
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "routing:", err)
		os.Exit(1)
	} else if interrupted {
		os.Exit(130) // after printing the best so far
	}
}

// parseFlags takes flags before and after the file, and prints its own errors.
func parseFlags(args []string, log io.Writer) (s settings, err error) {
	flags := flag.NewFlagSet("routing [flags] FILE.vrp|FILE.tsp", flag.ContinueOnError)
	flags.SetOutput(log)
	flags.DurationVar(&s.limit, "time-limit", 10*time.Second, "finish within this `DURATION`")
	flags.IntVar(&s.iterations, "iterations", 0, "try `N` changes in place of a time limit, which repeats exactly")
	flags.Uint64Var(&s.seed, "seed", 1, "seed of all randomness")
	flags.BoolVar(&s.round, "round", true,
		"round each distance to a whole number; the Golden, CMT and tai families need --round=false")
	flags.StringVar(&s.svg, "svg", "", "draw the routes in a `FILE`")
	flags.StringVar(&s.check, "check", "", "validate and cost the solution in a `FILE.sol` instead of finding one")
	var files []string
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return s, err
		}
		if flags.NArg() == 0 {
			break
		}
		files = append(files, flags.Arg(0))
		args = flags.Args()[1:]
	}
	given := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = true })
	switch {
	case len(files) != 1:
		err = errors.New("name one .vrp or .tsp file")
	case s.limit <= 0 || given["iterations"] && s.iterations <= 0:
		err = errors.New("--time-limit and --iterations must be positive")
	case given["time-limit"] && given["iterations"]:
		err = errors.New("give --time-limit or --iterations, not both")
	default:
		s.file = files[0]
		return s, nil
	}
	_, _ = fmt.Fprintln(log, err)
	flags.Usage()
	return s, err
}

func run(ctx context.Context, s settings, out, log io.Writer) error {
	began := time.Now()
	in, err := readInstance(s.file, s.round)
	if err != nil {
		return err
	}
	var p plan
	if s.check != "" {
		p, err = in.readPlan(s.check, log)
	} else {
		p, err = solve(ctx, in, s.seed, effort{s.iterations, began.Add(s.limit * 95 / 100)})
	}
	if err != nil {
		return err
	}
	if err := in.validate(p); err != nil {
		return fmt.Errorf("the solution is not valid: %w", err)
	}
	if in.vehicles > 0 && len(p) > in.vehicles {
		_, _ = fmt.Fprintf(log, "warning: there are %d routes; VEHICLES is %d, which is not taken as a limit\n",
			len(p), in.vehicles)
	}
	var text bytes.Buffer
	if s.check != "" {
		fmt.Fprintf(&text, "Valid: %d routes\n", len(p))
	} else {
		p.writeRoutes(&text)
	}
	fmt.Fprintln(&text, "Cost", in.formatCost(in.cost(p)))
	if _, err := text.WriteTo(out); err != nil || s.svg == "" {
		return err
	}
	return os.WriteFile(s.svg, in.draw(p), 0o666)
}
