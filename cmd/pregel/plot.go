package main

import (
	"fmt"
	"strings"
)

// plotStudy returns an SVG image with a small chart for each measure, plotted against the number of workers.
func plotStudy(program string, points []point) string {
	const width, height, margin = 220.0, 150.0, 45.0
	charts := []struct {
		title string
		value func(point) float64
	}{
		{"seconds", func(p point) float64 { return p.seconds }},
		{"speed-up", func(p point) float64 { return p.speedup }},
		{"efficiency, %", func(p point) float64 { return 100 * p.efficiency }},
		{"imbalance", func(p point) float64 { return p.imbalance }},
		{"GC share, %", func(p point) float64 { return 100 * p.collecting }},
	}
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %g %g" `+
		`font-family="sans-serif" font-size="12" text-anchor="middle">`+"\n",
		3*(width+margin)+margin, 2*(height+2*margin))
	fmt.Fprintf(&svg, `<title>Scaling of %s</title><rect width="100%%" height="100%%" fill="white"/>`+"\n", program)
	for i, chart := range charts {
		top := 1e-9
		for _, p := range points {
			top = max(top, 1.2*chart.value(p))
		}
		fmt.Fprintf(&svg, `<g transform="translate(%g %g)"><text x="%g" y="-10" font-weight="bold">%s: %s</text>`,
			margin+float64(i%3)*(width+margin), margin+float64(i/3)*(height+2*margin), width/2, program, chart.title)
		fmt.Fprintf(&svg, `<path d="M0 0V%gH%g" fill="none" stroke="#888"/><text x="%g" y="%g">workers</text>`,
			height, width, width/2, height+32)
		var line strings.Builder
		for j, p := range points {
			x, y := width*(float64(j)+0.5)/float64(len(points)), height*(1-chart.value(p)/top)
			fmt.Fprintf(&line, "%.1f,%.1f ", x, y)
			fmt.Fprintf(&svg, `<circle cx="%.1f" cy="%.1f" r="3" fill="#1f6feb"/>`+
				`<text x="%.1[1]f" y="%.1[3]f">%.3[4]g</text><text x="%.1[1]f" y="%[5]g">%d</text>`,
				x, y, y-8, chart.value(p), height+16, p.workers)
		}
		fmt.Fprintf(&svg, `<polyline points="%s" fill="none" stroke="#1f6feb" stroke-width="2"/></g>`+"\n",
			line.String())
	}
	return svg.String() + "</svg>\n"
}
