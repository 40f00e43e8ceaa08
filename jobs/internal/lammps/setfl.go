package lammps

import (
	"fmt"
	"slices"

	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/internal/text"
)

// Element is what a setfl file says of one element by itself.
type Element struct {
	Name                  string  `store:"name"`
	Mass                  float64 `store:"mass"` // in daltons, as the file has it
	manybody.EmbeddedAtom `store:"embedded_atom"`
}

// fewestValues is what interpolation needs.
const fewestValues = 5

// A setfl is the layout of a file.
type setfl struct {
	*lines
	densities, distances int // values in a table of each
}

// ReadSetfl returns the elements of a file for eam/alloy or, with finnisSinclair, for
// eam/fs, and the units that it declares, if any.
func ReadSetfl(path string, data []byte, finnisSinclair bool) (elements []Element, units string, err error) {
	var f setfl
	if f.lines, err = newLines(path, data); err != nil {
		return nil, "", err
	}
	if elements, err = f.header(); err != nil {
		return nil, "", err
	}
	start := *f.lines
	err = f.tables(elements, finnisSinclair)
	if err == nil {
		return elements, f.units, nil
	}
	*f.lines = start
	if f.tables(elements, !finnisSinclair) == nil {
		err = fmt.Errorf("%w; the file has the layout of %s", err, map[bool]string{true: "eam/alloy", false: "eam/fs"}[finnisSinclair])
	}
	return nil, "", err
}

// header reads three lines of comment, the names of the elements, and the grids.
func (f *setfl) header() (elements []Element, err error) {
	for range 3 {
		f.take()
	}
	words := f.next()
	if len(words) < 2 || numeric(words[1]) {
		return nil, f.expected(`the number of elements and their names, such as "1 Cu", after the three lines of comment that start a setfl file`, words)
	}
	names := words[1:]
	if n, err := f.count("the number of elements", words[0], 1); err != nil {
		return nil, err
	} else if n != len(names) {
		return nil, f.errorf("the number of elements is %d, but the line names %d", n, len(names))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return nil, f.errorf("an element is named twice")
	}

	const grids = "Nrho, drho, Nr, dr and the cutoff"
	words = f.next()
	if len(words) < 5 || len(words) > 5 && numeric(words[5]) {
		return nil, f.expected(grids, words)
	}
	values, err := f.reals(grids, words[:5])
	if err != nil {
		return nil, err
	}
	if f.densities, err = f.count("Nrho", words[0], fewestValues); err != nil {
		return nil, err
	}
	if f.distances, err = f.count("Nr", words[2], fewestValues); err != nil {
		return nil, err
	}
	common := manybody.EmbeddedAtom{DensityStep: values[1], Step: values[3], Cutoff: values[4]}
	if min(common.DensityStep, common.Step, common.Cutoff) < 1e-12 {
		return nil, f.errorf("drho, dr and the cutoff must be above 0")
	}
	for _, name := range names {
		elements = append(elements, Element{Name: name, EmbeddedAtom: common})
	}
	return elements, nil
}

// tables reads the rest of the file, and keeps what is between like atoms.
func (f *setfl) tables(elements []Element, finnisSinclair bool) (err error) {
	for i := range elements {
		e := &elements[i]
		name := text.Quote(e.Name)
		words := f.next()
		if !describesElement(words) {
			return f.expected("the atomic number, mass, lattice constant and lattice of "+name, words)
		}
		if mass, err := f.reals("the mass", words[1:2]); err == nil {
			e.Mass = max(mass[0], 0)
		}
		if e.Embedding, err = f.table("the embedding energy of "+name, f.densities); err != nil {
			return err
		}
		for j := range elements {
			if j != i && !finnisSinclair {
				continue
			}
			if values, err := f.table("the density of "+name, f.distances); err != nil {
				return err
			} else if j == i {
				e.Density = values
			}
		}
	}
	for i := range elements {
		for _, other := range elements[:i+1] { // the last is with itself
			what := fmt.Sprintf("the pair energy of %s and %s", text.Quote(elements[i].Name), text.Quote(other.Name))
			if elements[i].Pair, err = f.table(what, f.distances); err != nil {
				return err
			}
		}
	}
	return f.end()
}

// describesElement tells the line that starts an element from a line of a table. Its atomic
// number is whole, or else its lattice is a word.
func describesElement(words []string) bool {
	return len(words) >= 2 && numeric(words[0]) && numeric(words[1]) && (whole(words[0]) || len(words) < 4 || !numeric(words[3]))
}

// end passes over any notes and zeros after the tables. Other numbers mean a wrong header.
func (f *setfl) end() error {
	for words := f.next(); len(words) > 0; words = f.next() {
		values, err := f.reals("the end", words)
		if err == nil && slices.ContainsFunc(values, nonzero) {
			return f.expected("the end of the file, after all the values that the header promises", words)
		}
	}
	return nil
}

func nonzero(x float64) bool { return x != 0 }

// table reads n values. Each table starts a line of its own.
func (f *setfl) table(what string, n int) (values []float64, err error) {
	for len(values) < n {
		words := f.next()
		if len(words) == 0 {
			return nil, f.errorf("the file ends after %d of the %d values of %s", len(values), n, what)
		}
		more, err := f.reals(what, words)
		if err != nil {
			return nil, err
		}
		values = append(values, more...)
	}
	// Some writers fill up the last line with zeros.
	if slices.ContainsFunc(values[n:], nonzero) {
		return nil, f.errorf("the %d values of %s end in the middle of this line, and the next table must start a new one; "+
			"is a value missing, or is Nrho or Nr wrong?", n, what)
	}
	return values[:n], nil
}
