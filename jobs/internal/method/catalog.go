package method

import (
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/jobs/internal/start"
)

// An entry is a method, or one of its uses.
type entry struct {
	name, use string
	// chosen reports whether a job is of this use. It is nil for the last use of a method.
	chosen func(*Planner) bool
	needs  []need
	plan   func(*Planner) (Recipe, error)
}

// A need is something that a method asks of a model.
type need struct {
	met  func(*model.Model) bool
	lack string // says why a model without it is refused
}

// catalog lists every method, with what it needs. It decides which jobs are refused, and writes the table in docs/models.md.
func catalog() []entry {
	var (
		particles = need{func(m *model.Model) bool { return m.Spins == nil }, "a lattice has no particles to move, insert or compress"}
		magnet    = need{(*model.Model).Magnet, "only spins of two states have a magnetization that shows their order"}
		thermal   = need{func(m *model.Model) bool { return m.Thermal }, "its energy is always 0, so it depends on P/T alone"}
		repels    = need{func(m *model.Model) bool { return m.Size > 0 }, "particles that do not interact have one phase, and no crystal"}
		attracts  = need{func(m *model.Model) bool { return m.Depth > 0 || m.Mixture || m.Spins != nil }, "particles that do not attract have no liquid and vapor"}
		ising     = need{func(m *model.Model) bool { return m.Name != "potts" }, "its transition is not of the 3D Ising class, which the method matches"}
		soft      = need{func(m *model.Model) bool { return m.Core == 0 }, "a stretch would make hard cores overlap"}
		diameters = need{func(m *model.Model) bool { return m.Shape != nil }, "it has no model.diameters whose distribution could be aimed for"}

		neutral = need{func(m *model.Model) bool { return !m.Ions }, model.LoneIons}
		spheres = need{func(m *model.Model) bool { return !m.Oriented() }, "it is not yet written for molecules"}

		pure     = need{func(m *model.Model) bool { return !m.Mixture }, "it is not yet written for mixtures"}
		species  = need{func(m *model.Model) bool { return m.Shape == nil }, pure.lack}
		switches = need{func(m *model.Model) bool { return m.Core == 0 || !m.Thermal }, "one order parameter cannot lead to a switch past both the overlaps of a hard core and its energy"}
	)
	crystal := func(more ...need) []need { return append([]need{particles, repels, pure, spheres}, more...) }
	return []entry{
		{"canonical", "", nil, nil, (*Planner).canonical},
		{"multicanonical", "in the magnetization", orderedBy("magnetization"), []need{magnet}, (*Planner).multicanonical},
		{"multicanonical", "in the energy", orderedBy("energy"), []need{thermal, pure}, (*Planner).multicanonical},
		{"multicanonical", "in a custom order parameter", orderedBy("custom"), []need{pure, spheres}, (*Planner).multicanonical},
		{"multicanonical", "in the particles or the volume", nil, []need{particles, pure}, (*Planner).multicanonical},
		{"track", "of a fluid and a crystal", hasPhase("fluid", "liquid"), crystal(thermal), (*Planner).trackMelting},
		{"track", "of two crystals", hasPhases, crystal(thermal, switches), (*Planner).trackSolids},
		{"track", "of liquid and vapor", nil, []need{particles, thermal, pure}, (*Planner).track},
		{"tempering", "", nil, []need{pure}, (*Planner).tempering},
		{"expanded-ensemble", "", nil, []need{pure}, (*Planner).expanded},
		{"critical-point", "", nil, []need{attracts, ising, species}, (*Planner).critical},
		{"gibbs", "", nil, []need{particles, attracts, species, neutral}, (*Planner).gibbs},
		{"test-particle", "", nil, []need{particles, attracts, pure}, (*Planner).testParticle},
		{"gibbs-duhem", "from a vapor to a liquid", bothFluid, []need{particles, attracts, pure}, (*Planner).gibbsDuhem},
		{"gibbs-duhem", "with a crystal", nil, crystal(thermal), (*Planner).gibbsDuhem},
		{"polydisperse", "", nil, []need{diameters}, (*Planner).polydisperse},
		{"integration", "of a fluid", noSites, []need{particles, pure}, (*Planner).fluidIntegration},
		{"integration", "of a vapor and a liquid", bothFluid, []need{particles, repels, pure, attracts}, (*Planner).twoPhasesByIntegration},
		{"integration", "of a vapor and a crystal", hasPhase("vapor"), crystal(attracts), (*Planner).twoPhasesByIntegration},
		{"integration", "of a fluid and a crystal", hasPhase("fluid", "liquid"), crystal(), (*Planner).twoPhasesByIntegration},
		{"integration", "of crystals", nil, crystal(), (*Planner).integration},
		{"fast-growth", "along Bain's path", alongBain, crystal(soft), (*Planner).fastGrowth},
		{"fast-growth", "to the Einstein solid", nil, crystal(), (*Planner).fastGrowth},
		{"lattice-switch", "", nil, crystal(switches), (*Planner).latticeSwitch},
		{"phase-switch", "", nil, crystal(), (*Planner).phaseSwitch},
		{"defects", "", nil, crystal(), (*Planner).defects},
		{"phase-diagram", "with crystals", hasCrystals, crystal(), (*Planner).phaseDiagram},
		{"phase-diagram", "", nil, []need{particles, repels, species, neutral}, (*Planner).phaseDiagram},
	}
}

func orderedBy(name string) func(*Planner) bool {
	return func(p *Planner) bool { return slices.Contains(p.orderParameters(), name) }
}

func hasPhases(p *Planner) bool { return p.Job.Method.Phases.Given() }

func hasPhase(names ...string) func(*Planner) bool {
	return func(p *Planner) bool {
		return slices.ContainsFunc(p.Job.Method.Phases.Peek(), func(word string) bool { return slices.Contains(names, text.Fold(word)) })
	}
}

func bothFluid(p *Planner) bool {
	words := p.Job.Method.Phases.Peek()
	return len(words) == 2 && start.FluidNamed(words[0]) && start.FluidNamed(words[1])
}

func noSites(p *Planner) bool {
	k := &p.Job.System
	return p.Model.Spins != nil || !k.Lattice.Given() && !k.Configuration.Given() && !k.Cells.Given() && !k.ClosePacked.Given() && !hasPhases(p)
}

func hasCrystals(p *Planner) bool { return len(p.Job.Method.Crystals.Peek()) > 0 }

func alongBain(p *Planner) bool { return p.Job.Method.Path.Peek().Name == "bain" }

// lack says why the entry refuses a model, or is empty.
func (e *entry) lack(m *model.Model) string {
	for _, n := range e.needs {
		if !n.met(m) {
			return n.lack
		}
	}
	return ""
}

// Names lists the methods that take a model or, for nil, all of them.
func Names(m *model.Model) (names []string) {
	for _, e := range catalog() {
		if m == nil || e.lack(m) == "" {
			names = append(names, e.name)
		}
	}
	return slices.Compact(names)
}

// Recipe plans the job's method, if that takes its model.
func (p *Planner) Recipe() (Recipe, error) {
	name, err := p.Job.Method.Name.Require(`name one, such as "canonical"`)
	if err != nil {
		return Recipe{}, err
	}
	all := catalog()
	e := all[slices.IndexFunc(all, func(e entry) bool { return e.name == name && (e.chosen == nil || e.chosen(p)) })]
	if lack := e.lack(&p.Model); lack != "" && !p.Saved {
		return Recipe{}, p.Job.Method.Name.Errorf("%s cannot take this %s model, since %s; the methods that can are %s",
			strings.TrimSpace(name+" "+e.use), p.Model.Name, lack, strings.Join(Names(&p.Model), ", "))
	}
	return e.plan(p)
}
