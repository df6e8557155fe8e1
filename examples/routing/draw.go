package main

import (
	"bytes"
	"fmt"
)

// draw returns a plan as SVG, with north up. The legs to and from the depot are
// faint, or they would hide the rest.
func (in *instance) draw(p plan) []byte {
	const size, margin = 1000.0, 10.0
	low, high := bounds(in.points, allStops(len(in.points)))
	scale := size / max(high.x-low.x, high.y-low.y, 1e-9)
	var svg bytes.Buffer
	line := func(style string, stops ...stop) {
		fmt.Fprintf(&svg, `<polyline %s points="`, style)
		for _, s := range stops {
			fmt.Fprintf(&svg, "%.1f,%.1f ", margin+(in.points[s].x-low.x)*scale, margin+(high.y-in.points[s].y)*scale)
		}
		svg.WriteString("\"/>\n")
	}
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %.0f %.0f" `+
		`style="background:white" fill="none" stroke-linecap="round">`+"\n",
		(high.x-low.x)*scale+2*margin, (high.y-low.y)*scale+2*margin)
	for i, route := range p {
		if len(route) == 0 {
			continue
		}
		style := fmt.Sprintf(`stroke="hsl(%d,70%%,40%%)"`, i*137%360)
		line(style+` stroke-width="1.5"`, append([]stop{route[0]}, route...)...)
		if !in.tour {
			style += ` opacity="0.2"`
		}
		line(style, route[0], depot, route[len(route)-1])
	}
	line(`stroke="black" stroke-width="10"`, depot, depot)
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}
