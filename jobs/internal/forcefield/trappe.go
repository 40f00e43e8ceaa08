package forcefield

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	alkaneCitation  = "Martin and Siepmann, J. Phys. Chem. B 102, 2569 (1998) and 103, 4508 (1999)"
	alcoholCitation = "Chen, Potoff and Siepmann, J. Phys. Chem. B 105, 3093 (2001)"
)

// trappe is a skeleton with TraPPE's united atoms, whose energies are in kelvin.
type trappe struct{ skeleton }

func kelvin(energy float64) string { return fmt.Sprint(energy, " K") }

// group names a site.
func (t *trappe) group(i int) string {
	if t.elements[i] != 'C' {
		return string(t.elements[i])
	}
	return []string{"CH4", "CH3", "CH2", "CH", "C"}[len(t.neighbors[i])]
}

func (t *trappe) oxygen(i int) bool { return t.elements[i] == 'O' }

func (t *trappe) site(i int) Entry {
	group, beside := t.group(i), slices.ContainsFunc(t.neighbors[i], t.oxygen)
	own := map[string]struct{ mass, epsilon, sigma, sigmaBeside, charge float64 }{
		"CH4": {16.043, 148, 3.73, 0, 0},
		"CH3": {15.035, 98, 3.75, 3.75, 0},
		"CH2": {14.027, 46, 3.95, 3.95, 0},
		"CH":  {13.019, 10, 4.68, 4.33, 0},
		"C":   {12.011, 0.5, 6.4, 5.8, 0},
		"O":   {15.999, 93, 3.02, 0, -0.7},
		"H":   {1.008, 0, 0, 0, 0.435},
	}[group]
	e := Entry{Name: group, Element: group[:1], Mass: own.mass, Charge: own.charge}
	if beside && group != "H" {
		own.sigma, e.Charge = own.sigmaBeside, 0.265
	}
	if own.epsilon > 0 {
		e.Sigma, e.Epsilon = own.sigma, kelvin(own.epsilon)
	}
	return e
}

func (t *trappe) bond(i, j int) Entry {
	length := map[[2]rune]float64{{'C', 'C'}: 1.54, {'C', 'O'}: 1.43, {'H', 'O'}: 0.945}[[2]rune{min(t.elements[i], t.elements[j]), max(t.elements[i], t.elements[j])}]
	return Entry{Sites: []int{i + 1, j + 1}, Length: length}
}

func (t *trappe) bend(i, j, k int) Entry {
	angle, stiffness := map[string]float64{"CH2": 114, "CH": 112, "C": 109.47}[t.group(j)], 62500.0
	if t.oxygen(j) {
		angle, stiffness = 108.5, 55400
	} else if t.oxygen(i) || t.oxygen(k) {
		angle, stiffness = 109.47, 50400
	}
	return Entry{Sites: []int{i + 1, j + 1, k + 1}, Angle: angle, Stiffness: kelvin(stiffness)}
}

func (t *trappe) torsion(sites ...int) (Entry, error) {
	known := map[string][4]float64{
		"C–CH2–CH2–C": {0, 355.03, -68.19, 791.32},
		"C–CH2–CH–C":  {-251.06, 428.73, -111.85, 441.27},
		"C–CH–CH–C":   {-251.06, 428.73, -111.85, 441.27},
		"C–CH2–C–C":   {0, 0, 0, 461.29},
		"C–CH2–CH2–O": {0, 176.62, -53.34, 769.93},
		"C–CH2–O–H":   {0, 209.82, -29.17, 187.93},
		"C–CH–O–H":    {215.96, 197.33, 31.46, -173.92},
		"C–C–O–H":     {0, 0, 0, 163.56},
	}
	groups := []string{string(t.elements[sites[0]]), t.group(sites[1]), t.group(sites[2]), string(t.elements[sites[3]])}
	c, found := known[strings.Join(groups, "–")]
	if slices.Reverse(groups); !found {
		c, found = known[strings.Join(groups, "–")]
	}
	if !found {
		return Entry{}, fmt.Errorf("the library has no torsion for %s; print a molecule like it with binodal molecule, and add your own", strings.Join(groups, "–"))
	}
	return Entry{Sites: []int{sites[0] + 1, sites[1] + 1, sites[2] + 1, sites[3] + 1}, Cosines: []string{kelvin(c[0]), kelvin(c[1]), kelvin(c[2]), kelvin(c[3])}}, nil
}

// draft builds the molecule of a name.
func (t *trappe) draft(name string) (*Draft, error) {
	d := &Draft{Name: "trappe/" + name, Title: "TraPPE " + name, Citation: alkaneCitation, Cutoff: 14, Truncation: "tail"}
	hydroxyl := slices.Index(t.elements, 'O')
	switch {
	case !slices.Contains(t.elements, 'C') || slices.ContainsFunc(t.neighbors, func(list []int) bool { return len(list) > 4 }):
		return nil, errors.New("it needs a carbon, and none may have over four bonds")
	case hydroxyl < 0:
	case len(t.neighbors[hydroxyl]) > 1 || slices.Contains(t.elements[hydroxyl+1:], 'O'):
		return nil, errors.New("the library has alcohols with one OH group, and no ethers or polyols")
	default:
		t.add('H', hydroxyl)
		d.Citation = alcoholCitation
	}
	for j, around := range t.neighbors {
		d.Sites = append(d.Sites, t.site(j))
		for n, k := range around {
			for _, i := range around[:n] {
				d.Bends = append(d.Bends, t.bend(i, j, k))
			}
			if k < j {
				continue
			}
			d.Bonds = append(d.Bonds, t.bond(j, k))
			for _, i := range slices.DeleteFunc(slices.Clone(around), func(i int) bool { return i == k }) {
				for _, l := range slices.DeleteFunc(slices.Clone(t.neighbors[k]), func(l int) bool { return l == j }) {
					torsion, err := t.torsion(i, j, k, l)
					if err != nil {
						return nil, err
					}
					d.Torsions = append(d.Torsions, torsion)
				}
			}
		}
	}
	return d, nil
}
