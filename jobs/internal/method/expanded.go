package method

import (
	"github.com/binodal/binodal/algorithms/expanded"
	"github.com/binodal/binodal/algorithms/tempering"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// expanded plans a walk over a ladder, which is given as for tempering.
func (p *Planner) expanded() (r Recipe, err error) {
	k := &p.Job.Method
	var ladder tempering.Ladder
	switch {
	case k.TemperatureRange.Given() || !k.Path.Given() && !k.Temperatures.Given():
		err = k.Temperatures.Errorf("missing; list every rung, as in [2.0, 2.2, 2.4], or give a path")
	case k.Path.Given() && k.Temperatures.Given():
		err = k.Temperatures.Errorf("the rungs are in path already; drop one of the two")
	case k.Path.Given():
		ladder, r.Setup, err = p.pathLadder()
	default:
		ladder, r.Setup, err = p.temperatureLadder()
	}
	if err != nil {
		return r, err
	}
	o := expanded.Options{Builder: p.builder()}
	for _, rung := range ladder.Points {
		o.Temperatures = append(o.Temperatures, rung.Temperature)
		if ladder.Path {
			o.LnActivities = append(o.LnActivities, rung.LnActivity)
		}
	}
	r.Targets, r.Precision = expanded.Quantities(r.Setup.Ensemble), result.Precision{{Name: "free_energy_change", Value: 1e-4}}
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return expanded.New(h, r.Setup, o, walkers)
	}
	return r, nil
}
