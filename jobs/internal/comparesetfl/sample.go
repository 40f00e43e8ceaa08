package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// A sample is a cube of fcc cells, whose atoms are up to an eighth of their spacing from the
// sites along each axis. Its pairs come as close as those of a hot liquid.
type sample struct {
	density, edge float64
	cells         int
	atoms         [][3]float64
}

func newSample(density, cutoff float64) sample {
	cell, random := math.Cbrt(4/density), rand.New(rand.NewPCG(1, 2))
	s := sample{density: density, cells: max(int(2*cutoff/cell)+1, 3)}
	s.edge = float64(s.cells) * cell
	box := domain.Cuboid(s.edge, s.edge, s.edge)
	for _, site := range crystal.FCC.Sites([3]int{s.cells, s.cells, s.cells}) {
		p := box.Position(site)
		for k := range p {
			p[k] = math.Mod(p[k]+s.edge+cell/math.Sqrt2/8*(2*random.Float64()-1), s.edge)
		}
		s.atoms = append(s.atoms, p)
	}
	return s
}

// lammpsEnergies returns those for each atom of the sites of a sample, and of the sample.
func (c *comparison) lammpsEnergies(style, element string, s sample) (ofSites, ofAtoms float64, err error) {
	var script strings.Builder
	fmt.Fprintf(&script, "units metal\nlattice fcc %v\nregion cube block 0 %d 0 %[2]d 0 %[2]d\n", s.edge/float64(s.cells), s.cells)
	fmt.Fprintf(&script, "create_box 1 cube\ncreate_atoms 1 box\npair_style %s\npair_coeff * * %q %s\n", style, filepath.Join(c.dir, "setfl"), element)
	script.WriteString("mass 1 1\nneighbor 0.01 bin\nrun 0\nvariable sites equal $(pe/atoms)\ndelete_atoms group all\n")
	for _, p := range s.atoms {
		fmt.Fprintf(&script, "create_atoms 1 single %v %v %v units box\n", p[0], p[1], p[2])
	}
	script.WriteString("run 0\nprint \"energies ${sites} $(pe/atoms)\"\n")
	command := exec.Command(c.lammps, "-log", "none", "-nocite")
	command.Stdin = strings.NewReader(script.String())
	output, err := command.CombinedOutput()
	if err != nil {
		return 0, 0, fmt.Errorf("%w\n%s", err, output)
	}
	_, last, _ := strings.Cut(string(output), "\nenergies")
	_, err = fmt.Sscan(last, &ofSites, &ofAtoms)
	return ofSites, ofAtoms, err
}

// binodalEnergy is that for each atom of a sample. The kernel must agree, in its single precision.
func (c *comparison) binodalEnergy(style, element string, s sample) (float64, error) {
	var xyz strings.Builder
	fmt.Fprintf(&xyz, "%d\nLattice=\"%v 0 0 0 %[2]v 0 0 0 %[2]v\"\n", len(s.atoms), s.edge)
	for _, p := range s.atoms {
		fmt.Fprintln(&xyz, element, p[0], p[1], p[2])
	}
	job := fmt.Sprintf("[model]\npotential = %q\nfile = \"setfl\"\nelement = %q\n", style, element)
	jobFile, xyzFile := filepath.Join(c.dir, "job.toml"), filepath.Join(c.dir, "sample.xyz")
	if err := errors.Join(os.WriteFile(jobFile, []byte(job), 0o600), os.WriteFile(xyzFile, []byte(xyz.String()), 0o600)); err != nil {
		return 0, err
	}
	output, err := exec.Command(c.binodal, "energy", jobFile, xyzFile, "--json").CombinedOutput()
	if err != nil {
		return 0, errors.New(strings.TrimSpace(fmt.Sprintf("%v: %s", err, output)))
	}
	var totals struct {
		Energy    float64 `json:"energy"`
		Pair      float64 `json:"kernel_pair_energy"`
		Embedding float64 `json:"kernel_embedding_energy"`
	}
	if err := json.Unmarshal(output, &totals); err != nil {
		return 0, err
	}
	exact, sampled := totals.Energy/float64(len(s.atoms)), (totals.Pair+totals.Embedding)/float64(len(s.atoms))
	if math.Abs(sampled-exact) > 1e-5*max(math.Abs(exact), 1) {
		return exact, fmt.Errorf("a run would sample an energy of %.7f", sampled)
	}
	return exact, nil
}
