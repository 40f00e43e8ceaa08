// Bench measures binodal's speed, by itself and beside other programs, and fails where a
// ratio falls short. Run it from the top of the tree, after building, on an idle machine.
// Its arguments name the parts to run.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"
)

// A bench knows the programs, and has a folder in which to run them.
type bench struct {
	binodal, mpirun, lammps string
	raspa, cassandra        string
	feasst, monteswitch     string // or empty
	seeds, millions         int

	dir    string
	table  *tabwriter.Writer
	faults []error
}

// row adds to the table of a part. Its cells are split by "|".
func (b *bench) row(cells string) { fmt.Fprintln(b.table, strings.ReplaceAll(cells, "|", "\t")+"\t") }

// require notes a ratio that falls short.
func (b *bench) require(holds bool, fault string) {
	if !holds {
		b.faults = append(b.faults, errors.New(fault))
	}
}

func (b *bench) part(name string) (title string, run func() error) {
	switch name {
	case "fluid":
		return fmt.Sprintf("Lennard-Jones μVT: box %g, cutoff %g, T = %g, ln z = %g; one core", edge, cutoff, temperature, lnActivity), b.fluid
	case "water":
		return fmt.Sprintf("%d SPC/E waters at 300 K, cut at %g Å, with an Ewald sum to 10⁻⁵; one core", waters, waterCutoff), b.water
	case "alkane":
		return fmt.Sprintf("Coexistence of TraPPE pentane at %g K, in kg/m³, by variance × processor time; one core", pentaneTemperature), b.alkane
	case "switch":
		return "Hard-sphere lattice switch: N = 216 at 0.7778 of close packing; one core", b.latticeSwitch
	case "size":
		return "Lennard-Jones NVT: ρ = 0.8, cutoff 2.5, T = 1; one core", b.size
	case "variance":
		return fmt.Sprintf("Variance × processor time of whole runs, over %d seeds; one core", b.seeds), b.variance
	case "ranks":
		return fmt.Sprintf("Seconds to the same numbers, after %d million trials", b.millions), b.ranks
	case "messages":
		return "What Open MPI sends for a rank, with a walker on each", b.messages
	case "profile":
		return "A profile that guides the compiler", b.profile
	}
	return "", nil
}

func (b *bench) run(parts []string) (err error) {
	if b.dir, err = os.MkdirTemp("", "binodal-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	for _, name := range parts {
		title, run := b.part(name)
		if run == nil {
			return fmt.Errorf("there is no part %q; choose from fluid, water, alkane, switch, size, variance, ranks, messages and profile", name)
		}
		fmt.Printf("\n%s\n\n", title)
		b.table = tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', tabwriter.AlignRight)
		if err := errors.Join(run(), b.table.Flush()); err != nil {
			return err
		}
	}
	return errors.Join(b.faults...)
}

func main() {
	var b bench
	flag.StringVar(&b.binodal, "binodal", "bin/binodal", "the program to time")
	flag.StringVar(&b.mpirun, "mpirun", "mpirun", "Open MPI's launcher")
	flag.StringVar(&b.lammps, "lmp", "lmp", "LAMMPS, built with its MC package")
	flag.StringVar(&b.raspa, "raspa", "raspa3", "RASPA3")
	flag.StringVar(&b.cassandra, "cassandra", "cassandra.exe", "Cassandra")
	flag.StringVar(&b.feasst, "feasst", "", "FEASST's program for text input")
	flag.StringVar(&b.monteswitch, "monteswitch", "", "monteswitch, built for hard spheres, with lattices_in_hcp_fcc beside it")
	flag.IntVar(&b.seeds, "seeds", 24, "for a variance")
	flag.IntVar(&b.millions, "millions", 50, "millions of trials in each run of the part ranks")
	flag.Parse()
	if err := b.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}
