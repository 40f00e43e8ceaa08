package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/internal/result"
)

// The work is the coexistence of TraPPE's pentane. Cassandra has the Gibbs ensemble, and binodal a flat histogram too.
const (
	pentanes, pentaneTemperature = 300, 400.0
	pentaneJob                   = "model = { molecule = \"trappe/pentane\" }\nstate = { temperature = 400 }\n"
	pentaneBoxes                 = pentaneJob + "system = { particles = 300, density = \"150 kg/m3\" }\nmethod = { name = \"gibbs\" }\n"
	pentaneHistogram             = pentaneJob + "system = { box = 32 }\nmethod = { name = \"multicanonical\" }\n"
)

// alkane compares variance × processor time with Cassandra. That of binodal includes its warm-up, and that of Cassandra does not.
func (b *bench) alkane() error {
	const least = 30
	peer, err := b.cassandraPentane()
	if err != nil {
		return err
	}
	names, best := []string{"mass_density_liquid", "mass_density_vapor"}, make([]float64, 2)
	b.row("run|seconds|liquid|ratio|vapor|ratio")
	b.row(fmt.Sprintf("Cassandra|%.0f|%v|1|%v|1", peer.seconds, peer.Results[names[0]], peer.Results[names[1]]))
	for i, l := range []launch{{job: pentaneBoxes, trials: 24e6}, {job: pentaneHistogram, trials: 36e6}} {
		own, err := b.launch(l)
		if err != nil {
			return err
		}
		row := fmt.Sprintf("%s|%.0f", []string{"gibbs", "multicanonical"}[i], own.seconds)
		for k, name := range names {
			ours, theirs := own.Results[name], peer.Results[name]
			ratio := theirs.Error * theirs.Error * peer.seconds / (ours.Error * ours.Error * own.seconds)
			row, best[k] = row+fmt.Sprintf("|%v|%.0f", ours, ratio), max(best[k], ratio)
			b.require(math.Abs(ours.Value-theirs.Value) < 4*math.Hypot(ours.Error, theirs.Error), name+" should agree with Cassandra's")
		}
		b.row(row)
	}
	b.require(slices.Min(best) >= least, fmt.Sprintf("each density should come %d times as fast as from Cassandra", least))
	return nil
}

const cassandraPentane = `# Atom_Info
5
1 CH3 C 15.035 0.0 LJ 98.0 3.75
2 CH2 C 14.027 0.0 LJ 46.0 3.95
3 CH2 C 14.027 0.0 LJ 46.0 3.95
4 CH2 C 14.027 0.0 LJ 46.0 3.95
5 CH3 C 15.035 0.0 LJ 98.0 3.75
# Bond_Info
4
1 1 2 fixed 1.54
2 2 3 fixed 1.54
3 3 4 fixed 1.54
4 4 5 fixed 1.54
# Angle_Info
3
1 1 2 3 harmonic 31250.0 114.0
2 2 3 4 harmonic 31250.0 114.0
3 3 4 5 harmonic 31250.0 114.0
# Dihedral_Info
2
1 1 2 3 4 OPLS 0.0 2.95188 -0.56696 6.57940
2 2 3 4 5 OPLS 0.0 2.95188 -0.56696 6.57940
# Improper_Info
0
# Intra_Scaling
0. 0. 0. 1.
0. 0. 0. 1.
# Fragment_Info
3
1 3 2 1 3
2 3 3 2 4
3 3 4 3 5
# Fragment_Connectivity
2
1 1 2
2 2 3
END
`

// bends is Cassandra's library for a fragment of three sites. It has the angles at equal steps of their cumulative distribution.
func bends() string {
	const count, rest = 2000, 114 * math.Pi / 180
	angles, weights := floats.Span(make([]float64, 20*count), 1.4, 2.6), make([]float64, 20*count)
	energy := func(angle float64) float64 { return 31250 * (angle - rest) * (angle - rest) } // in K
	for i, angle := range angles {
		weights[i] = math.Sin(angle) * math.Exp(-energy(angle)/pentaneTemperature)
	}
	library := fmt.Appendln(nil, count)
	for i := range count {
		angle := stat.Quantile((float64(i)+0.5)/count, stat.Empirical, angles, weights)
		library = fmt.Appendf(library, "%.1f %f\nC 0.0 0.0 0.0\nC 1.54 0.0 0.0\nC %.8f %.8f 0.0\n", pentaneTemperature, 0.8314463*energy(angle), 1.54*math.Cos(angle), 1.54*math.Sin(angle))
	}
	return string(library)
}

// pentaneInput has the moves of Cassandra's own example of an alkane. It runs until it has made so many trials in all.
func pentaneInput(name, start, kind string, trials int) string {
	const properties = "mass_density"
	return sections(
		"Run_Name\n"+name, "Sim_Type\ngemc", "Nbr_Species\n1", "VDW_Style\nlj cut_tail 14.0\nlj cut_tail 14.0", "Mixing_Rule\nlb", "Seed_Info\n1 2",
		"Rcutoff_Low\n2.0", "Pair_Energy\ntrue", fmt.Sprintf("Molecule_Files\npentane.mcf %d", pentanes), "Box_Info\n2\ncubic\n38.8\n\ncubic\n56.6",
		fmt.Sprintf("Temperature_Info\n%.1f\n%.1[1]f", pentaneTemperature), "Move_Probability_Info", "Prob_Translation\n0.3\n0.5\n10.0", "Prob_Rotation\n0.3\n30.0\n180.0",
		"Prob_Regrowth\n0.3\n1.0", "Prob_Volume\n0.005\n1000.0", "Prob_Swap\n0.095\ncbmc", "Done_Probability_Info", "Start_Type\n"+start, "Run_Type\n"+kind,
		fmt.Sprintf("Simulation_Length_Info\nunits steps\nprop_freq 500\ncoord_freq 10000\nrun %d", trials), "Property_Info 1\n"+properties, "Property_Info 2\n"+properties,
		"Fragment_Files\nbends.dat 1\nbends.dat 2\nbends.dat 3", "CBMC_Info\nkappa_ins 12\nkappa_dih 12\nrcut_cbmc 6.5 6.5",
	)
}

// cassandraPentane lets it tune its steps, and then takes the errors from blocks. If those are too short, that flatters it.
func (b *bench) cassandraPentane() (o outcome, err error) {
	const warming, producing, blocks = 200_000, 2_400_000, 16
	files := map[string]string{
		"pentane.mcf": cassandraPentane, "bends.dat": bends(),
		"warm.inp": pentaneInput("warm", "make_config 240\nmake_config 60", "equilibration 1000 50", warming),
		"main.inp": pentaneInput("main", "checkpoint warm.chk", "production 1000000 1000000", warming+producing),
	}
	if _, err := b.runPeer(files, warming, b.cassandra, "warm.inp"); err != nil {
		return o, err
	}
	if o.usage, err = b.runPeer(nil, producing, b.cassandra, "main.inp"); err != nil {
		return o, err
	}
	o.Results = map[string]result.Estimate{}
	for box, phase := range []string{"liquid", "vapor"} {
		text, err := os.ReadFile(b.path(fmt.Sprintf("main.box%d.prp", box+1)))
		if err != nil {
			return o, err
		}
		var series, means []float64
		for line := range strings.Lines(string(text)) {
			var step, density float64
			if _, err := fmt.Sscan(line, &step, &density); err == nil {
				series = append(series, density)
			}
		}
		if len(series) < blocks {
			return o, fmt.Errorf("%s gave no densities:\n%s", b.cassandra, text)
		}
		for block := range slices.Chunk(series[len(series)%blocks:], len(series)/blocks) {
			means = append(means, stat.Mean(block, nil))
		}
		mean, deviation := stat.MeanStdDev(means, nil)
		o.Results["mass_density_"+phase] = result.Estimate{Value: mean, Error: stat.StdErr(deviation, blocks)}
	}
	return o, nil
}
