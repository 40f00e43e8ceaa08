// Package keys declares every key of a job file. docs/jobs.md describes them.
package keys

import (
	"slices"
	"time"

	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// Job declares every key of a job file. docs/jobs.md describes them.
type Job struct {
	Model  Model  `key:"model"`
	System System `key:"system"`
	State  State  `key:"state"`
	Method Method `key:"method"`
	Moves  Moves  `key:"moves"`

	FiniteSize Sizes `key:"finite_size"`
	Run        Run   `key:"run"`
}

// Model is the table [model]. The bounds on lengths and energies keep the kernels within single precision.
type Model struct {
	Potential          jobfile.Option[string]  `key:"potential" help:"the interaction"`
	Epsilon            jobfile.Option[float64] `key:"epsilon" unit:"energy" min:"-1e6" max:"1e6" help:"energy scale ε"`
	Sigma              jobfile.Option[float64] `key:"sigma" unit:"length" min:"1e-3" max:"1e3" help:"particle size σ"`
	Width              jobfile.Option[float64] `key:"width" above:"1" max:"100" help:"outer edge of the well, in units of σ"`
	Exponent           jobfile.Option[float64] `key:"exponent" above:"3" max:"200" help:"n in ε(σ/r)ⁿ"`
	AttractiveExponent jobfile.Option[float64] `key:"attractive_exponent" above:"3" max:"100" help:"m in (σ/r)ⁿ − (σ/r)ᵐ"`
	Kappa              jobfile.Option[float64] `key:"kappa" unit:"1/length" above:"0" help:"inverse screening length κ"`
	HardCore           jobfile.Option[bool]    `key:"hard_core" help:"whether distances below σ are forbidden"`
	Alpha              jobfile.Option[float64] `key:"alpha" unit:"1/length" above:"0" help:"inverse range α of the well"`
	States             jobfile.Option[int64]   `key:"states" min:"2" max:"256" help:"values of a Potts spin"`
	Cutoff             jobfile.Option[float64] `key:"cutoff" unit:"length" above:"0" max:"1e6" help:"distance at which the potential ends"`
	Truncation         jobfile.Option[string]  `key:"truncation" oneof:"none tail cut shift force-shift lattice" help:"how it ends"`
	Units              jobfile.Option[string]  `key:"units" oneof:"reduced metal real molecular" help:"of every quantity that has none of its own"`

	Molecule       jobfile.Option[string]  `key:"molecule" help:"from the library or a file, in place of potential"`
	EwaldTolerance jobfile.Option[float64] `key:"ewald_tolerance" min:"1e-7" max:"1e-2" help:"relative error of the Coulomb energy"`

	File    jobfile.Option[string]  `key:"file" help:"of a table or of an embedded-atom potential"`
	Keyword jobfile.Option[string]  `key:"keyword" help:"of the section of a table file"`
	Element jobfile.Option[string]  `key:"element" help:"of an embedded-atom file, or whose symbol and mass the particles have"`
	Mass    jobfile.Option[float64] `key:"mass" unit:"mass" above:"0" max:"1e15" help:"of a particle, in g/mol"`

	Species   jobfile.Option[jobfile.Tables] `key:"species" help:"of a mixture: each one's name, and its sigma and epsilon or its molecule"`
	Mixing    jobfile.Option[string]         `key:"mixing" oneof:"lorentz-berthelot geometric" help:"how unlike species get their sigma"`
	Pairs     jobfile.Option[jobfile.Tables] `key:"pairs" help:"parameters between two species, in place of the rule"`
	Diameters jobfile.Option[jobfile.Tables] `key:"diameters" help:"their distribution in a polydisperse fluid"`
}

// System is the table [system].
type System struct {
	Box           jobfile.Option[jobfile.Grid]     `key:"box" unit:"length" min:"-1e9" max:"1e9" help:"edge, three edges, or three edge vectors"`
	Particles     jobfile.Option[int64]            `key:"particles" min:"0" help:"number of particles at the start"`
	Counts        jobfile.Option[[]jobfile.Amount] `key:"particles" min:"0" max:"1e12" help:"number of each species at the start"`
	Composition   jobfile.Option[[]jobfile.Amount] `key:"composition" min:"0" max:"1e12" help:"shares of the species at the start"`
	Density       jobfile.Option[float64]          `key:"density" unit:"density" above:"0" help:"number density at the start"`
	Lattice       jobfile.Option[string]           `key:"lattice" oneof:"fcc hcp bcc sc" help:"crystal to start from"`
	Cells         jobfile.Option[[]int64]          `key:"cells" min:"1" max:"1e5" help:"unit cells, or sites of a spin lattice, along each edge"`
	ClosePacked   jobfile.Option[[]int64]          `key:"close_packed" min:"1" max:"1e5" help:"sites in a row, rows in a plane, and planes"`
	Configuration jobfile.Option[string]           `key:"configuration" help:"extended XYZ file to start from"`
}

// Sizes is the table [finite_size].
type Sizes struct {
	Box         jobfile.Option[jobfile.Grid] `key:"box" unit:"length" above:"0" max:"1e9" help:"the edge of a cube, or three edges, for each size"`
	Particles   jobfile.Option[[]int64]      `key:"particles" min:"1" help:"the number at each size"`
	Cells       jobfile.Option[[][]int64]    `key:"cells" min:"1" max:"1e5" help:"unit cells or sites along each edge, for each size"`
	ClosePacked jobfile.Option[[][]int64]    `key:"close_packed" min:"1" max:"1e5" help:"sites in a row, rows in a plane, and planes, for each size"`
}

// State is the table [state].
type State struct {
	Temperature           jobfile.Option[float64]        `key:"temperature" unit:"temperature" min:"1e-9" max:"1e12" help:"k_B T, in reduced units"`
	Pressure              jobfile.Option[float64]        `key:"pressure" unit:"pressure" min:"-1e15" max:"1e15" help:"lets the volume change"`
	LnActivity            jobfile.Option[float64]        `key:"ln_activity" min:"-500" max:"500" help:"βμ; lets the number of particles change"`
	LnActivities          jobfile.Option[jobfile.Spread] `key:"ln_activity" unit:"length" min:"-500" max:"1e3" help:"βμ by species or by diameter"`
	LnActivityDifferences jobfile.Option[jobfile.Spread] `key:"ln_activity_difference" unit:"length" min:"-500" max:"1e3" help:"βμ up to a constant; lets identities change"`
	MagneticField         jobfile.Option[float64]        `key:"magnetic_field" min:"-1e6" max:"1e6" help:"h, for an energy of −h·M"`
}

// Method is the table [method].
type Method struct {
	Name             jobfile.Option[string]        `key:"name" help:"how to sample"`
	OrderParameter   jobfile.Option[[]string]      `key:"order_parameter" oneof:"particles energy volume magnetization custom" help:"what the weights flatten"`
	Weights          jobfile.Option[string]        `key:"weights" oneof:"transition-matrix wang-landau visited-states" help:"how the weights are learned"`
	WeightsFrom      jobfile.Option[string]        `key:"weights_from" help:"folder of an earlier run, whose weights are the first guess"`
	Range            jobfile.Option[[]float64]     `key:"range" min:"-1e18" max:"1e18" help:"lowest and highest order parameter"`
	BinWidth         jobfile.Option[float64]       `key:"bin_width" above:"0" help:"in the total energy, in ln V, or in a custom order parameter"`
	Temperatures     jobfile.Option[[]float64]     `key:"temperatures" unit:"temperature" min:"1e-9" max:"1e12" help:"at which results are wanted"`
	TemperatureRange jobfile.Option[[]float64]     `key:"temperature_range" unit:"temperature" min:"1e-9" max:"1e12" help:"ends of a ladder whose rungs are to be placed"`
	Path             jobfile.Option[jobfile.Route] `key:"path" unit:"temperature" oneof:"einstein bain" min:"-1e12" max:"1e12" help:"points [T, ln z] of a ladder, or the way of a fast growth"`
	Rungs            jobfile.Option[int64]         `key:"rungs" min:"2" max:"128" help:"how many rungs to place"`
	Phases           jobfile.Option[[]string]      `key:"phases" help:"two lattices, fluids, or XYZ files of sites"`
	Switch           jobfile.Option[string]        `key:"switch" oneof:"displacements normal-modes" help:"what a lattice switch conserves"`
	Points           jobfile.Option[int64]         `key:"points" min:"6" max:"64" help:"at which the path of an integration is sampled"`
	Pressures        jobfile.Option[[]float64]     `key:"pressures" unit:"pressure" min:"-1e15" max:"1e15" help:"at which coexistence is wanted"`
	TestParticles    jobfile.Option[bool]          `key:"test_particles" help:"whether to measure activities by Widom's insertions"`
	Parameter        jobfile.Option[string]        `key:"parameter" oneof:"epsilon exponent kappa alpha width" help:"key of [model] that varies along a line"`
	Values           jobfile.Option[[]float64]     `key:"values" min:"-1e6" max:"1e6" help:"of that key, at which coexistence is wanted"`
	StartFrom        jobfile.Option[string]        `key:"start_from" help:"folder of an earlier run, whose coexistence is the first point"`
	PressureError    jobfile.Option[float64]       `key:"pressure_error" unit:"pressure" min:"0" max:"1e15" help:"standard error of the first point's pressure"`
	AnchorEvery      jobfile.Option[int64]         `key:"anchor_every" min:"1" max:"100" help:"temperatures between fresh calculations of the free energies"`
	FluidDensity     jobfile.Option[float64]       `key:"fluid_density" unit:"density" above:"0" help:"of the fluid that coexists with a crystal"`
	Crystals         jobfile.Option[[]string]      `key:"crystals" empty:"ok" oneof:"fcc hcp bcc sc" help:"the candidates for a phase diagram"`
	MoleFractions    jobfile.Option[[]float64]     `key:"mole_fractions" min:"0" max:"1" help:"of the first of two species in the liquid, at which rows are wanted"`
	MaxDensity       jobfile.Option[float64]       `key:"max_density" unit:"density" min:"1e-12" max:"1e12" help:"up to which a phase diagram is searched"`
}

// Moves is the table [moves].
type Moves struct {
	Translate     jobfile.Option[float64] `key:"translate" min:"0" max:"1e12" help:"relative weight of translations"`
	InsertDelete  jobfile.Option[float64] `key:"insert_delete" min:"0" max:"1e12" help:"relative weight of insertions and removals together"`
	Volume        jobfile.Option[float64] `key:"volume" min:"0" max:"1e12" help:"relative weight of volume moves"`
	Identity      jobfile.Option[float64] `key:"identity" min:"0" max:"1e12" help:"relative weight of changes of species or diameter"`
	MaxStep       jobfile.Option[float64] `key:"max_step" unit:"length" above:"0" max:"1e9" help:"half-width of a translation"`
	MaxVolumeStep jobfile.Option[float64] `key:"max_volume_step" above:"0" max:"10" help:"half-width of a step in ln V"`
	Box           jobfile.Option[string]  `key:"box" oneof:"isotropic anisotropic" help:"whether a crystal's edges change together or each by itself"`
}

// Run is the table [run].
type Run struct {
	Seed            jobfile.Option[int64]            `key:"seed" help:"fixes all random numbers"`
	Walkers         jobfile.Option[int64]            `key:"walkers" min:"1" max:"4096" help:"Markov chains; by default one for each rank"`
	Precision       jobfile.Option[[]jobfile.Target] `key:"precision" help:"standard errors at which to stop"`
	MaxTime         jobfile.Option[time.Duration]    `key:"max_time" above:"0" help:"running time over all restarts"`
	Trials          jobfile.Option[int64]            `key:"trials" min:"1" help:"attempted moves over all walkers"`
	CheckpointEvery jobfile.Option[time.Duration]    `key:"checkpoint_every" above:"0" help:"time between checkpoints"`
	TrajectoryEvery jobfile.Option[int64]            `key:"trajectory_every" min:"1" max:"1e18" help:"a walker's trials between frames"`
}

// Counted reports whether system.particles is given, as one number or by species.
func (k *System) Counted() bool { return k.Particles.Given() || k.Counts.Given() }

// Count reads system.particles.
func (k *System) Count() (n int64, given bool) {
	counts, bySpecies := k.Counts.Lookup()
	if !bySpecies {
		return k.Particles.Lookup()
	}
	for _, a := range counts {
		n += int64(a.Value)
	}
	return n, true
}

// Given reports whether the job has [finite_size].
func (k *Sizes) Given() bool {
	return k.Box.Given() || k.Particles.Given() || k.Cells.Given() || k.ClosePacked.Given()
}

// LeavesDensityOpen reports whether the density of a fluid's start is left to the program.
func (k *System) LeavesDensityOpen(e replica.Ensemble) bool {
	return (e == replica.NPT && !k.Box.Given() || e == replica.MuVT && !k.Counted()) && !k.Density.Given()
}

// Hottest is the highest k_B·T that a job names, or 0.
func (j *Job) Hottest() float64 { return slices.Max(append(j.temperatures(), 0)) }

// Coldest is the lowest, or 0.
func (j *Job) Coldest() float64 { return slices.Min(append(j.temperatures(), j.Hottest())) }

func (j *Job) temperatures() []float64 {
	k := &j.Method
	given := slices.Concat(k.Temperatures.Peek(), k.TemperatureRange.Peek())
	if j.State.Temperature.Given() {
		given = append(given, j.State.Temperature.Peek())
	}
	for _, point := range k.Path.Peek().Points {
		given = append(given, point[:min(len(point), 1)]...)
	}
	return given
}
