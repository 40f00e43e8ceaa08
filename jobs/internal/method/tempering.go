package method

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/tempering"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

// tempering plans replica exchange, in temperature or along a path.
func (p *Planner) tempering() (r Recipe, err error) {
	k := &p.Job.Method
	if key := &p.Job.State.Temperature; key.Given() {
		return r, key.Errorf("tempering takes its temperatures from [method]; remove it")
	}
	var ladder tempering.Ladder
	if k.Path.Given() {
		ladder, r.Setup, err = p.pathLadder()
	} else {
		ladder, r.Setup, err = p.temperatureLadder()
	}
	if err != nil {
		return r, err
	}
	if err := p.sizeLadder(&ladder, &r); err != nil {
		return r, err
	}
	coldest := slices.MinFunc(ladder.Points, func(a, b tempering.Rung) int { return cmp.Compare(a.Temperature, b.Temperature) })
	goal := result.Target{Name: "energy", Value: 1e-3 * coldest.Temperature}
	switch e := r.Setup.Ensemble; {
	case len(ladder.Temperatures) > 0:
		goal = result.Target{Name: "ln_activity", Value: 1e-3}
	case ladder.Path: // whose densities swing between those of the phases
		goal = result.Target{Name: "density", Value: 0.02 / p.Model.Volume()}
	case e == replica.NPT || e == replica.MuVT:
		goal = result.Target{Name: "density", Value: 2e-3, Relative: true}
	}
	r.Targets, r.Precision = ladder.Quantities(r.Setup.Ensemble, p.Model.Model), result.Precision{goal}
	r.Start = func(h *replica.Host, _ int, _ Method) (Method, error) {
		return tempering.New(h, r.Setup, ladder)
	}
	return r, nil
}

// temperatureLadder reads a ladder on which only the temperature changes.
func (p *Planner) temperatureLadder() (l tempering.Ladder, s replica.Setup, err error) {
	k := &p.Job.Method
	key := &k.Temperatures
	l.Place = k.TemperatureRange.Given()
	if l.Place {
		key = &k.TemperatureRange
	}
	temperatures, err := key.Require("give a ladder such as [1.0, 1.1, 1.2], or temperature_range = [1.0, 1.2], or a path")
	switch {
	case err != nil:
	case l.Place && k.Temperatures.Given():
		err = key.Errorf("the rungs are in temperatures already; drop one of the two")
	case l.Place && len(temperatures) != 2:
		err = key.Errorf("expected the two ends of the ladder, such as [1.0, 1.2]")
	case !l.Place && k.Rungs.Given():
		err = k.Rungs.Errorf("temperatures has one rung for each value; drop rungs, or give a temperature_range")
	case len(temperatures) < 2:
		err = key.Errorf("a ladder needs at least two; for one temperature use the method canonical")
	case len(temperatures) > tempering.MaxRungs:
		err = key.Errorf("%d are more than the limit of %d", len(temperatures), tempering.MaxRungs)
	}
	if err != nil {
		return l, s, err
	}
	for i, t := range temperatures {
		if i > 0 && (t-temperatures[i-1])*(temperatures[1]-temperatures[0]) <= 0 {
			return l, s, key.Errorf("%g follows %g; they must all rise or all fall, since neighbors exchange", units.Temperature.Of(t), units.Temperature.Of(temperatures[i-1]))
		}
		l.Points = append(l.Points, tempering.Rung{Temperature: t})
	}
	ensemble, fields, err := p.StateAt(slices.Max(temperatures))
	if err != nil {
		return l, s, err
	}
	if !p.Model.Thermal && ensemble != replica.NPT {
		return l, s, key.Errorf("%s is the same at every temperature, unless state.pressure is given", p.Model.Name)
	}
	s, err = p.ReadSetup(ensemble, fields)
	return l, s, err
}

// pathLadder reads a path in temperature and activity.
func (p *Planner) pathLadder() (l tempering.Ladder, s replica.Setup, err error) {
	k := &p.Job.Method
	path, _ := k.Path.Lookup()
	points := path.Points
	switch {
	case p.Model.Spins != nil:
		return l, s, k.Path.Errorf("a lattice has no activity; give temperatures or a temperature_range")
	case len(points) < 2 || len(points) > tempering.MaxRungs:
		return l, s, k.Path.Errorf("needs from 2 to %d points [T, ln z]", tempering.MaxRungs)
	}
	l.Path, l.Place = true, len(points) == 2 || k.Rungs.Given()
	low, high := math.Inf(1), 0.0
	for i, point := range points {
		switch {
		case len(point) != 2 || point[0] < 1e-9 || math.Abs(point[1]) > 500:
			return l, s, k.Path.Errorf("point %d is not [T, ln z] with T above 0 and ln z within ±500, such as [1.2, -3.03]", i+1)
		case i > 0 && slices.Equal(point, points[i-1]):
			return l, s, k.Path.Errorf("point %d repeats the one before it", i+1)
		}
		l.Points = append(l.Points, tempering.Rung{Temperature: point[0], LnActivity: point[1]})
		low, high = min(low, point[0]), max(high, point[0])
	}
	l.Temperatures, _ = k.Temperatures.Lookup()
	for i, t := range l.Temperatures {
		switch {
		case t < low || t > high:
			return l, s, k.Temperatures.Errorf("%g is not on the path, which runs from T = %g to %g; extend it", units.Temperature.Of(t), units.Temperature.Of(low), units.Temperature.Of(high))
		case slices.Index(l.Temperatures, t) < i:
			return l, s, k.Temperatures.Errorf("has %g twice", units.Temperature.Of(t))
		case i == tempering.MaxRungs:
			return l, s, k.Temperatures.Errorf("has more than the limit of %d", tempering.MaxRungs)
		}
	}
	s, err = p.EmptySetup(domain.Fields{Beta: 1 / points[0][0], LnActivity: points[0][1]})
	return l, s, err
}

// sizeLadder settles the number of rungs, which is that of the walkers, or
// leaves it to the run.
func (p *Planner) sizeLadder(l *tempering.Ladder, r *Recipe) error {
	particles := float64(r.Setup.Start.Particles + r.Setup.Scatter)
	if l.Path { // about as many as in a liquid
		particles = r.Setup.Start.Volume / p.Model.Volume()
	}
	l.Limit = int(min(tempering.MaxRungs, start.MaxHeld/max(particles, 1)))
	r.Walkers = len(l.Points)
	if l.Place {
		size, given := p.Job.Method.Rungs.Auto()
		l.Size, r.Walkers, r.OwnWalkers = int(size), int(size), !given
	}
	switch key := &p.Job.Run.Walkers; {
	case max(r.Walkers, 2) > l.Limit:
		_, blame := p.RequestedSize()
		return blame("with about %.0f particles on each, the limit is %d rungs", particles, l.Limit)
	case key.Given() && r.OwnWalkers:
		return key.Errorf("tempering has one for each rung; remove it, and give method.rungs to fix their number")
	case key.Given() && key.Or(0) != int64(r.Walkers):
		return key.Errorf("tempering has one for each of its %d rungs; remove it", r.Walkers)
	}
	return nil
}
