// Comparesetfl compares binodal energy with LAMMPS for every element of some setfl files, and
// checks the crystal from which each melting job would start. Its arguments are files, or folders
// to search for names that end in alloy, fs, set or setfl. It fails if any element does.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
)

// tolerance is in eV for each atom.
const tolerance = 1e-6

// A comparison knows the programs, has a folder in which to run them, and keeps the counts.
type comparison struct {
	binodal, lammps, dir string

	files, unreadable, refused            int
	elements, differing, collapsed, sized int
	worst                                 float64
}

func main() {
	var c comparison
	flag.StringVar(&c.binodal, "binodal", "bin/binodal", "the program to test")
	flag.StringVar(&c.lammps, "lammps", "lmp", "the program to compare it with")
	flag.Parse()
	if err := c.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "comparesetfl:", err)
		os.Exit(1)
	}
}

func (c *comparison) run(roots []string) (err error) {
	c.dir, err = os.MkdirTemp("", "comparesetfl")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(c.dir)) }()
	setfl := regexp.MustCompile(`(?i)[._](alloy|fs|set|setfl)$`)
	angular := regexp.MustCompile(`(?i)\.adp\.\w+$`) // which LAMMPS would read as setfl, and so without its angular terms
	for _, root := range roots {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || path != root && (!setfl.MatchString(path) || angular.MatchString(path)) {
				return err
			}
			return c.file(path)
		})
		if err != nil {
			return err
		}
	}
	fmt.Printf("\n%d files: %d that neither program reads, and %d that only binodal refuses.\n", c.files, c.unreadable, c.refused)
	fmt.Printf("%d elements: %d differ by more than %g eV an atom; the most is %.1e.\n", c.elements, c.differing, tolerance, c.worst)
	fmt.Printf("%d melting jobs start collapsed; %d elements state a lattice to judge that by, besides the energy.\n", c.collapsed, c.sized)
	if c.elements == 0 || c.refused+c.differing+c.collapsed > 0 {
		return errors.New("the comparison has failed")
	}
	return nil
}

// file compares each element of one.
func (c *comparison) file(path string) error {
	c.files++
	p, err := c.read(path)
	if err != nil {
		return err
	}
	if p.refusal != nil {
		c.refuse(p, p.firstElement(), p.refusal)
		return nil
	}
	for i, e := range p.elements {
		density, err := meltingStart(e)
		if err != nil {
			c.refuse(p, e.Name, err)
			return nil
		}
		if err := c.element(p, e.Name, newSample(density, e.Cutoff), p.statedDensity(i)); err != nil {
			return err
		}
	}
	return nil
}

// refuse counts a file that binodal does not take, by whether LAMMPS does.
func (c *comparison) refuse(p potential, element string, why error) {
	for _, style := range styles {
		if _, _, err := c.lammpsEnergies(style, element, newSample(0.05, 0)); err == nil {
			c.refused++
			fmt.Printf("%s: FAILED: only LAMMPS reads it: %v\n", p.path, why)
			return
		}
	}
	c.unreadable++
	fmt.Printf("%s: neither program reads it: %v\n", p.path, why)
}

// element compares the energies of a sample, whose sites are those at the start of a melting job.
func (c *comparison) element(p potential, name string, s sample, stated float64) error {
	// No element binds by more than 9 eV, and none melts at 1000 K at twice its usual density.
	// But the zero of energy is arbitrary, so a crystal near the density that the file states may lie deeper.
	const deepest, densest, near = -10, 2, 1.25
	ofSites, want, err := c.lammpsEnergies(p.style, name, s)
	if err != nil {
		return fmt.Errorf("%s, %s: only binodal reads it: %w", p.path, name, err)
	}
	c.elements++
	got, err := c.binodalEnergy(p.style, name, s)
	line := fmt.Sprintf("%s %s: %.7f eV an atom, off by %.1e; melting starts at %.4f/Å³ and %.2f eV", p.path, name, want, got-want, s.density, ofSites)
	if err != nil {
		line += fmt.Sprintf("; FAILED: %v", err)
		c.differing++
	} else if !(math.Abs(got-want) <= tolerance) {
		line += "; FAILED: the energies differ"
		c.differing++
	}
	if err == nil {
		c.worst = max(c.worst, math.Abs(got-want))
	}
	if stated > 0 {
		c.sized++
	}
	if ofSites < deepest && s.density > near*stated || stated > 0 && s.density > densest*stated {
		line += fmt.Sprintf("; FAILED: that is collapsed (the file states %.4f/Å³)", stated)
		c.collapsed++
	}
	fmt.Println(line)
	return nil
}
