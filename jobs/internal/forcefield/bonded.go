package forcefield

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/domain/topology"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// Bonded is what a file says of the inside of a molecule. It is empty for a rigid one.
type Bonded struct {
	topology.Terms // but for the pairs, which need the rules of a job
	Virtuals       []topology.Virtual
	Within         []Within
}

// Within is two sites of a molecule that act on each other, by some shares of the usual.
type Within struct {
	Sites               [2]int
	Dispersion, Coulomb float64
	Own                 *Exception // if they have a potential of their own
	Listed              bool       // as a 1–4 term
}

type sitesKey = jobfile.Option[[]int64]

type bondKeys struct {
	Sites     sitesKey                `key:"sites"`
	Length    jobfile.Option[float64] `key:"length" unit:"length" min:"1e-3" max:"1e3"`
	Stiffness jobfile.Option[float64] `key:"stiffness" above:"0" max:"1e12"`
	Form      jobfile.Option[string]  `key:"form" oneof:"harmonic quartic fene"`
}

type bendKeys struct {
	Sites     sitesKey                `key:"sites"`
	Angle     jobfile.Option[float64] `key:"angle" min:"0" max:"180"`
	Stiffness jobfile.Option[float64] `key:"stiffness" unit:"energy" min:"0" max:"1e9"`
	Form      jobfile.Option[string]  `key:"form" oneof:"harmonic cosine"`
}

type torsionKeys struct {
	Sites        sitesKey                  `key:"sites"`
	Cosines      jobfile.Option[[]float64] `key:"cosines" unit:"energy" min:"-1e9" max:"1e9"`
	Powers       jobfile.Option[[]float64] `key:"powers" unit:"energy" min:"-1e9" max:"1e9"`
	Amplitude    jobfile.Option[float64]   `key:"amplitude" unit:"energy" min:"-1e9" max:"1e9"`
	Multiplicity jobfile.Option[int64]     `key:"multiplicity" min:"0" max:"24"`
	Stiffness    jobfile.Option[float64]   `key:"stiffness" unit:"energy" min:"0" max:"1e9"`
	Angle        jobfile.Option[float64]   `key:"angle" min:"-360" max:"360"`
	Improper     jobfile.Option[bool]      `key:"improper"`
}

type virtualKeys struct {
	Sites      sitesKey                  `key:"sites"`
	Form       jobfile.Option[string]    `key:"form" oneof:"combination distance angle"`
	Parameters jobfile.Option[[]float64] `key:"parameters" min:"-1e3" max:"1e3"`
}

type pairKeys struct {
	Sites      sitesKey                `key:"sites"`
	Dispersion jobfile.Option[float64] `key:"dispersion" min:"0" max:"10"`
	Coulomb    jobfile.Option[float64] `key:"coulomb" min:"0" max:"10"`
	Sigma      jobfile.Option[float64] `key:"sigma" unit:"length" min:"1e-3" max:"1e3"`
	Epsilon    jobfile.Option[float64] `key:"epsilon" unit:"energy" min:"0" max:"1e6"`
}

type exclusionKeys struct {
	Sites sitesKey `key:"sites"`
}

const degree = math.Pi / 180

// A reading gathers the terms of some sites, and the first fault.
type reading struct {
	Bonded
	sites []molecule.Site
	fault error
}

func (r *reading) fail(err error) { r.fault = cmp.Or(r.fault, err) }

// each visits the records of a list.
func each[T any](r *reading, list *jobfile.Option[jobfile.Tables], visit func(*T)) {
	records, err := jobfile.Records[T](list)
	r.fail(err)
	for _, record := range records {
		visit(record)
	}
}

// numbers reads so many sites, which count from 1 in a file.
func (r *reading) numbers(key *sitesKey, count int) []int {
	given, sites := key.Peek(), make([]int, count)
	for i, n := range given {
		if len(given) == count && n >= 1 && n <= int64(len(r.sites)) && slices.Index(given, n) == i {
			sites[i] = int(n - 1)
			continue
		}
		given = nil
	}
	if given == nil {
		r.fail(key.Errorf("expected %d different numbers of sites, from 1 to %d", count, len(r.sites)))
	}
	return sites
}

func (r *reading) number(key *jobfile.Option[float64]) float64 {
	value, err := key.Require("this term needs one")
	r.fail(err)
	return value
}

func (r *reading) bond(k *bondKeys, mayBeFixed bool) topology.Bond {
	b := topology.Bond{Sites: [2]int(r.numbers(&k.Sites, 2)), Length: r.number(&k.Length)}
	if k.Stiffness.Given() || k.Form.Given() || !mayBeFixed {
		b.Stiffness = r.number(&k.Stiffness)
		b.Spring = map[string]topology.Spring{"harmonic": topology.Harmonic, "quartic": topology.Quartic, "fene": topology.FENE}[k.Form.Or("harmonic")]
	}
	return b
}

// torsion joins those of the same sites, which then share one angle.
func (r *reading) torsion(k *torsionKeys) {
	const longest = 13
	sites, improper := [4]int(r.numbers(&k.Sites, 4)), k.Improper.Peek()
	i := slices.IndexFunc(r.Torsions, func(t topology.Torsion) bool { return t.Sites == sites && t.Improper == improper && t.Stiffness == 0 })
	if i < 0 {
		i, r.Torsions = len(r.Torsions), append(r.Torsions, topology.Torsion{Sites: sites, Improper: improper})
	}
	forms := slices.DeleteFunc([]bool{k.Cosines.Given(), k.Powers.Given(), k.Amplitude.Given(), k.Stiffness.Given()}, func(given bool) bool { return !given })
	switch t := &r.Torsions[i]; {
	case len(forms) != 1 || k.Multiplicity.Given() != k.Amplitude.Given() || k.Angle.Given() && (k.Cosines.Given() || k.Powers.Given()):
		r.fail(k.Sites.Errorf("a torsion has one of these: cosines; powers; amplitude, multiplicity and angle; or stiffness and angle"))
	case len(k.Cosines.Peek())+len(k.Powers.Peek()) > longest:
		r.fail(k.Sites.Errorf("a torsion has at most %d coefficients", longest))
	case k.Cosines.Given():
		t.AddCosines(k.Cosines.Peek())
	case k.Powers.Given():
		t.AddPowers(k.Powers.Peek())
	case k.Amplitude.Given():
		t.AddPeriodic(k.Amplitude.Peek(), int(k.Multiplicity.Peek()), k.Angle.Peek()*degree)
	default:
		t.Stiffness, t.Angle = k.Stiffness.Peek(), r.number(&k.Angle)*degree
	}
}

func (r *reading) virtual(k *virtualKeys) {
	sites, given := r.numbers(&k.Sites, min(max(len(k.Sites.Peek()), 3), 4)), k.Parameters.Peek()
	v := topology.Virtual{Site: sites[0], From: [3]int{sites[1], sites[2], sites[len(sites)-1]}}
	copy(v.Parameters[:], given)
	form := k.Form.Or("combination")
	v.Form = map[string]topology.Construction{"distance": topology.FixedDistance, "angle": topology.FixedAngle}[form]
	if v.Form == topology.FixedAngle {
		v.Parameters[0] *= degree
	}
	switch {
	case len(given) == 0 || len(given) > 3 || v.Form != topology.Combination && len(given) != 2 || v.Form == topology.FixedAngle && len(sites) < 4:
		r.fail(k.Parameters.Errorf("a combination has up to three, and the other forms two; an angle needs three sites to build on"))
	case slices.ContainsFunc(r.Virtuals, func(earlier topology.Virtual) bool {
		return earlier.Site == v.Site || slices.Contains(earlier.From[:], v.Site)
	}):
		r.fail(k.Sites.Errorf("site %d is placed twice, or after one that builds on it", v.Site+1))
	}
	r.Virtuals = append(r.Virtuals, v)
}

func (r *reading) pair(k *pairKeys) {
	w := Within{Sites: [2]int(r.numbers(&k.Sites, 2)), Dispersion: k.Dispersion.Or(1), Coulomb: k.Coulomb.Or(1), Listed: true}
	if k.Sigma.Given() || k.Epsilon.Given() {
		w.Own = &Exception{Sigma: r.number(&k.Sigma), Epsilon: r.number(&k.Epsilon)}
	}
	r.Within = append(r.Within, w)
}

// bonded reads the terms among some sites.
func (k *moleculeKeys) bonded(sites []molecule.Site) (Bonded, error) {
	r := &reading{sites: sites}
	each(r, &k.Bonds, func(own *bondKeys) {
		b := r.bond(own, true)
		if slices.ContainsFunc(r.Bonds, func(other topology.Bond) bool {
			return topology.SetOf(other.Sites[:]...) == topology.SetOf(b.Sites[:]...)
		}) {
			r.fail(own.Sites.Errorf("those two have a bond already; list any further term among the springs"))
		}
		r.Bonds = append(r.Bonds, b)
	})
	each(r, &k.Springs, func(own *bondKeys) { r.Braces = append(r.Braces, r.bond(own, false)) })
	each(r, &k.Bends, func(own *bendKeys) {
		r.Bends = append(r.Bends, topology.Bend{
			Sites: [3]int(r.numbers(&own.Sites, 3)), Angle: r.number(&own.Angle) * degree, Stiffness: r.number(&own.Stiffness), Cosine: own.Form.Peek() == "cosine",
		})
	})
	each(r, &k.Torsions, r.torsion)
	each(r, &k.VirtualSites, r.virtual)
	each(r, &k.Pairs, r.pair)
	var excluded []topology.Set
	each(r, &k.Exclusions, func(own *exclusionKeys) { excluded = append(excluded, topology.SetOf(r.numbers(&own.Sites, 2)...)) })
	if len(r.Bonds) > 0 {
		r.addPairs(k, excluded)
		for i, s := range sites {
			if virtual := slices.ContainsFunc(r.Virtuals, func(v topology.Virtual) bool { return v.Site == i }); !virtual && s.Mass == 0 && !s.HasCore() {
				r.fail(k.Sites.Errorf("site %d has neither a mass nor a core; give it one, or list it among the virtual_sites", i+1))
			}
		}
	} else if len(r.Braces)+len(r.Bends)+len(r.Torsions)+len(r.Virtuals)+len(r.Within)+len(excluded) > 0 || k.ExcludedBonds.Given() || k.Dispersion14.Given() || k.Coulomb14.Given() {
		r.fault = errors.Join(r.fault, k.Bonds.Errorf("missing; without them the molecule is rigid, and has no terms within it"))
	}
	return r.Bonded, r.fault
}

// addPairs lets the sites that are far apart along the bonds act in full. A virtual one counts as that which it first builds on.
func (r *reading) addPairs(k *moleculeKeys, excluded []topology.Set) {
	apart, most, hosts := topology.Apart(len(r.sites), r.Bonds), int(k.ExcludedBonds.Or(3)), make([]int, len(r.sites))
	for i := range hosts {
		hosts[i] = i
	}
	for _, v := range r.Virtuals {
		hosts[v.Site] = hosts[v.From[0]]
	}
	scaled := k.Dispersion14.Given() || k.Coulomb14.Given()
	if scaled && most != 3 {
		r.fail(k.ExcludedBonds.Errorf("must be 3 if the terms three bonds apart are scaled"))
	}
	for i := range r.sites {
		for j := range i {
			switch bonds := apart[hosts[i]][hosts[j]]; {
			case slices.Contains(excluded, topology.SetOf(i, j)):
			case bonds > most || most == 0:
				r.Within = append(r.Within, Within{Sites: [2]int{j, i}, Dispersion: 1, Coulomb: 1})
			case bonds == 3 && scaled:
				r.Within = append(r.Within, Within{Sites: [2]int{j, i}, Dispersion: k.Dispersion14.Peek(), Coulomb: k.Coulomb14.Peek(), Listed: true})
			}
		}
	}
}
