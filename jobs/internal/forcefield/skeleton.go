package forcefield

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

// A skeleton has the atoms of an alkane or an alcohol but for the hydrogens on its carbons.
type skeleton struct {
	elements  []rune
	neighbors [][]int
}

// add bonds a new atom to another, or to none for −1, and returns its number.
func (s *skeleton) add(element rune, to int) int {
	n := len(s.elements)
	s.elements, s.neighbors = append(s.elements, element), append(s.neighbors, nil)
	if to >= 0 {
		s.neighbors[n], s.neighbors[to] = []int{to}, append(s.neighbors[to], n)
	}
	return n
}

// parseSMILES reads a string of carbons, oxygens and branches.
func parseSMILES(smiles string) (s skeleton, err error) {
	last, open := -1, []int{}
	for _, r := range smiles {
		switch {
		case r == 'C' || r == 'O':
			last = s.add(r, last)
		case r == '(' && last >= 0:
			open = append(open, last)
		case r == ')' && len(open) > 0:
			last, open = open[len(open)-1], open[:len(open)-1]
		case r != '-':
			return s, fmt.Errorf("the library has no group for %s: it builds alkanes and alcohols without rings, from C, O and parentheses", text.Quote(string(r)))
		}
	}
	if len(open) > 0 {
		return s, errors.New("a parenthesis is not closed")
	}
	return s, nil
}

// stems name the chains, from one carbon on.
const stems = "meth eth prop but pent hex hept oct non dec undec dodec tridec tetradec pentadec hexadec heptadec octadec nonadec icos henicos docos tricos tetracos"

// commonName returns the systematic one for that.
func commonName(name string) string {
	return strings.NewReplacer(
		"isobutane", "2_methylpropane", "isopentane", "2_methylbutane", "isohexane", "2_methylpentane", "isooctane", "2,2,4_trimethylpentane",
		"neopentane", "2,2_dimethylpropane", "isopropanol", "2_propanol", "isobutanol", "2_methyl_1_propanol", "sec_butanol", "2_butanol",
		"tert_butanol", "2_methyl_2_propanol", "heneicos", "henicos", "eicos", "icos",
	).Replace(strings.TrimPrefix(text.Fold(name), "n_"))
}

// parseName reads one such as 2,2,4-trimethylpentane, 2-propanol or propan-2-ol. It reports false for any other.
func parseName(name string) (s skeleton, ok bool) {
	chains := strings.Fields(stems)
	stem := "(" + strings.Join(chains, "|") + ")"
	branch := regexp.MustCompile(`([\d,]+)_(di|tri|tetra|penta|)` + stem + `yl_?`)
	parts := regexp.MustCompile(`^((?:[\d,]+_[a-z]+?yl_?)*)(?:(\d+)_)?` + stem + `an(e|ol|_(\d+)_ol)$`).FindStringSubmatch(commonName(name))
	if parts == nil || branch.ReplaceAllString(parts[1], "") != "" || parts[2] != "" && parts[4] != "ol" {
		return s, false
	}
	chain := func(stem string, from int) {
		for range slices.Index(chains, stem) + 1 {
			from = s.add('C', from)
		}
	}
	chain(parts[3], -1)
	length, ok := len(s.elements), true
	at := func(locant string) int {
		n, _ := strconv.Atoi(locant)
		ok = ok && n >= 1 && n <= length
		return min(max(n, 1), length) - 1
	}
	for _, own := range branch.FindAllStringSubmatch(parts[1], MaxSites) {
		locants := strings.Split(own[1], ",")
		ok = ok && len(locants) == slices.Index([]string{"", "di", "tri", "tetra", "penta"}, own[2])+1
		for i := 0; ok && i < len(locants); i++ {
			chain(own[3], at(locants[i]))
		}
	}
	if locant := parts[2] + parts[5]; locant != "" {
		s.add('O', at(locant))
	} else if parts[4] == "ol" {
		s.add('O', 0)
	}
	return s, ok
}
