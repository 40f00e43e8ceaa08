package finitesize

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/internal/result"
)

// Illustrate adds the fits, and what each size has to show.
func (s *Series) Illustrate(f *result.Findings) {
	sizes, own := make([]result.Assessment, len(s.Members)), make([]result.Findings, len(s.Members))
	for i, m := range s.Members {
		sizes[i] = m.Assess(nil)
		own[i] = sizes[i].Findings
		m.Illustrate(&own[i])
		for _, array := range own[i].Arrays {
			array.Path = strings.ReplaceAll(s.label(i), " ", "") + "/" + array.Path
			f.Arrays = append(f.Arrays, array)
		}
	}
	s.addTables(f, own)

	var plots []result.Plot
	if t := f.Table("coexistence"); t.Column("density_vapor").Name != "" {
		plots = coexist.Diagram(t, result.Table{})
	}
	_, limits := s.extrapolate(sizes)
	for _, l := range limits {
		if l.state == "" && l.fitted() && l.form.Power > 0 {
			plots = append(plots, s.fitPlot(&l))
		}
	}
	// The most telling are the first limit, and the first plot of the members.
	overlays := s.overlay(own)
	lead := min(1, len(overlays))
	f.Plots = slices.Concat(f.Plots, slices.Insert(plots, min(1, len(plots)), overlays[:lead]...), overlays[lead:])
}

func (s *Series) fitPlot(l *limit) result.Plot {
	p := result.Plot{
		Name: "limit_" + l.name, Title: "Extrapolation of " + l.name, XLabel: s.abscissa(l.form.Power), YLabel: cmp.Or(l.form.From, l.name), YDimension: l.unit,
		Caption: fmt.Sprintf("The fit is %s, with χ² = %.3g for %d degrees of freedom.", l.form.Text, l.ChiSquared, l.Freedom),
	}
	switch l.Freedom {
	case 0:
		p.Caption = fmt.Sprintf("The fit is %s, which two sizes cannot test.", l.form.Text)
	case 1:
		p.Caption = strings.Replace(p.Caption, "degrees", "degree", 1)
	}
	if l.form.Known != nil {
		p.Caption += " The points have had its last term taken off."
	}
	points := result.Series{Label: "each size"}
	for _, point := range l.points {
		points.X = append(points.X, math.Pow(point.Length, -l.form.Power))
		points.Y, points.YError = append(points.Y, point.Value), append(points.YError, point.Error)
	}
	reach := points.X[l.First]
	p.Series = []result.Series{
		{Style: result.Dashed, Color: 1, X: []float64{0, reach}, Y: []float64{l.Limit.Value, l.Limit.Value + l.Slope*reach}},
		points,
		{Label: "limit", Color: 1, X: []float64{0}, Y: []float64{l.Limit.Value}, YError: []float64{l.Limit.Error}},
	}
	return p
}

func (s *Series) abscissa(power float64) string {
	switch size := s.Sizes[0]; {
	case power == float64(size.Dimensions) && size.Open:
		return "1/V"
	case power == float64(size.Dimensions):
		return "1/N"
	case power == 1:
		return "1/L"
	}
	return fmt.Sprintf("1/L^%.3g", power)
}

// overlay draws the members' plots of each name as one, with a color for each
// size. Guides are those of the largest.
func (s *Series) overlay(sizes []result.Findings) []result.Plot {
	var plots []result.Plot
	for i, f := range slices.Backward(sizes) {
		for _, p := range f.Plots {
			p.Name += "_by_size"
			k := slices.IndexFunc(plots, func(other result.Plot) bool { return other.Name == p.Name })
			var drawn, guides []result.Series
			for _, series := range p.Series {
				if series.Style == result.Dashed {
					series.Color = len(sizes)
					guides = append(guides, series)
					continue
				}
				series.Label, series.Color = "", i
				if len(drawn) == 0 {
					series.Label = s.label(i)
				}
				drawn = append(drawn, series)
			}
			if k < 0 {
				p.Series = guides
				k, plots = len(plots), append(plots, p)
			}
			plots[k].Series = append(drawn, plots[k].Series...)
		}
	}
	return plots
}
