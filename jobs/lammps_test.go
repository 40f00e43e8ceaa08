package jobs

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/long"
)

// lmp gives LAMMPS some commands, with ";" for a line break, and returns what it prints.
func lmp(t *testing.T, commands string) string {
	t.Helper()
	if _, err := exec.LookPath("lmp"); err != nil {
		t.Skip("LAMMPS is not installed")
	}
	command := exec.CommandContext(t.Context(), "lmp", "-log", "none")
	command.Stdin = strings.NewReader(strings.ReplaceAll(commands, ";", "\n") + "\n")
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

// distributed returns the path of a potential that comes with LAMMPS.
func distributed(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("/usr/share/lammps/potentials", name)
	if _, err := os.Stat(path); err != nil {
		t.Skip("LAMMPS's potentials are not installed")
	}
	return path
}

type totals struct {
	Particles              int
	Energy, Virial, Volume float64
	PairEnergy             float64 `json:"pair_energy"`
	TailEnergy             float64 `json:"tail_energy"`
	EmbeddingEnergy        float64 `json:"embedding_energy"`
	KernelPairEnergy       float64 `json:"kernel_pair_energy"`
	KernelEmbeddingEnergy  float64 `json:"kernel_embedding_energy"`
	KernelVirial           float64 `json:"kernel_virial"`
	Warnings               []string
}

// totalsOf adds up c.xyz.
func totalsOf(t *testing.T) (sums totals) {
	t.Helper()
	var out bytes.Buffer
	if err := Energy(&out, "job.toml", "c.xyz", EnergyOptions{JSON: true}); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(out.Bytes(), &sums); err != nil {
		t.Fatal(err)
	}
	return sums
}

// disorder writes c.xyz: 864 atoms, up to a sixth of their spacing from fcc sites along each
// axis. It returns the commands that make the same in LAMMPS.
func disorder(t *testing.T, cell float64) string {
	t.Helper()
	edge, random := 6*cell, rand.New(rand.NewPCG(1, 2))
	box, sites := domain.Cuboid(edge, edge, edge), crystal.FCC.Sites([3]int{6, 6, 6})
	var xyz, commands strings.Builder
	fmt.Fprintf(&xyz, "%d\nLattice=\"%v 0 0 0 %[2]v 0 0 0 %[2]v\"\n", len(sites), edge)
	fmt.Fprintf(&commands, "region r block 0 %v 0 %[1]v 0 %[1]v;create_box 1 r;mass 1 1;", edge)
	for _, site := range sites {
		p := box.Position(site)
		for k := range p {
			p[k] = math.Mod(p[k]+edge+0.12*cell*(2*random.Float64()-1), edge)
		}
		fmt.Fprintln(&xyz, "X", p[0], p[1], p[2])
		fmt.Fprintf(&commands, "create_atoms 1 single %v %v %v;", p[0], p[1], p[2])
	}
	writeFile(t, "c.xyz", xyz.String())
	return commands.String()
}

func TestEmbeddedAtomsHaveTheEnergiesOfLAMMPS(t *testing.T) {
	for _, test := range []struct {
		file, element string
		cell          float64
	}{
		{"Cu_mishin1.eam.alloy", "Cu", 3.7}, {"Cu_zhou.eam.alloy", "Cu", 3.7}, {"CuNi.eam.alloy", "Ni", 3.6},
		{"Zr_mm.eam.fs", "Zr", 4.5}, {"CuZr_mm.eam.fs", "Cu", 3.7}, {"CuZr_mm.eam.fs", "Zr", 4.5},
	} {
		t.Run(test.file+"/"+test.element, func(t *testing.T) {
			path, style := distributed(t, test.file), "eam/"+filepath.Ext(test.file)[1:]
			writeJob(t, fmt.Sprintf("[model];potential = %q;file = %q;element = %q", style, path, test.element))
			output := lmp(t, fmt.Sprintf(`units metal;%spair_style %s;pair_coeff * * %s %s;run 0;print "sums $(pe) $(press)"`,
				disorder(t, test.cell), style, path, test.element))
			var energy, pressure float64
			if _, err := fmt.Sscan(output[strings.LastIndex(output, "\nsums")+5:], &energy, &pressure); err != nil {
				t.Fatal(err, output)
			}
			got := totalsOf(t)
			exact, sampled := got.Energy/energy-1, (got.KernelPairEnergy+got.KernelEmbeddingEnergy)/energy-1
			t.Logf("off by %.1e, and by %.1e on the kernel", exact, sampled)
			if math.Abs(exact) > 1e-8 || math.Abs(sampled) > 1e-7 {
				t.Errorf("got %+v, and LAMMPS gives %v", got, energy)
			}
			if own := got.Virial / (3 * got.Volume) * 1.602176634e6; math.Abs(own/pressure-1) > 1e-6 {
				t.Errorf("the pressure is %v bar, and LAMMPS gives %v", own, pressure)
			}
		})
	}
}

const pairWrite = "region r block 0 20 0 20 0 20;create_box 1 r;mass 1 1;pair_style lj/cut 6;pair_coeff 1 1 1 1;" +
	"pair_write 1 1 5000 r 0.5 6 pairs.table LJ;pair_write 1 1 20000 rsq 0.5 6 pairs.table SQUARES"

func TestTablesFromLAMMPSHaveTheEnergyOfTheFormula(t *testing.T) {
	writeJob(t, lennardJones)
	lmp(t, pairWrite)
	disorder(t, 1.75)
	want := totalsOf(t)
	for _, keyword := range []string{"LJ", "SQUARES"} {
		writeFile(t, "job.toml", strings.NewReplacer(";", "\n", "LJ", keyword).Replace(byTable))
		got := totalsOf(t)
		if math.Abs(got.PairEnergy/want.PairEnergy-1) > 1e-7 || math.Abs(got.TailEnergy/want.TailEnergy-1) > 1e-5 || math.Abs(got.Virial/want.Virial-1) > 1e-6 {
			t.Errorf("%s gives %+v, want %+v", keyword, got, want)
		}
	}
}

func TestATableFromLAMMPSHasTheCoexistenceOfTheFormula(t *testing.T) {
	long.Test(t)
	const rest = `[system];box = 6;[state];temperature = 1.1;[method];name = "multicanonical";[run];seed = 1;walkers = 2;precision = { ln_activity = 1e-3 }`
	writeJob(t, byTable+rest)
	lmp(t, pairWrite)
	got := mustRun(t, Options{Folder: "table"})
	writeJob(t, lennardJones+rest)
	want := mustRun(t, Options{Folder: "formula"})
	for _, name := range []string{"ln_activity", "pressure", "density_vapor", "density_liquid"} {
		agrees(t, name, got.Results[name], want.Results[name])
	}
}

func TestLatticeSwitchOfCopperAgreesWithIntegration(t *testing.T) {
	long.Test(t)
	const name = "free_energy_difference"
	writeJob(t, `[model];potential = "eam/alloy";file = "`+distributed(t, "Cu_mishin1.eam.alloy")+`";[system];close_packed = [6, 6, 6];density = 0.0827;`+
		`[state];temperature = 600;[method];name = "lattice-switch";phases = ["fcc", "hcp"];[run];seed = 1;walkers = 2;precision = { `+name+` = 1e-3 }`)
	switched := mustRun(t, Options{Folder: "switch"})
	integrated := mustRun(t, Options{Folder: "integration", Settings: []string{"method.name=integration"}})
	agrees(t, name, switched.Results[name], integrated.Results[name])
}
