package jobfile

import (
	"math/big"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

// targets reads { energy = 1e-3, pressure = "0.5%" }, and sorts it by name.
func (f field) targets(table *node) ([]Target, error) {
	if table.kind != tableNode {
		return nil, f.expected(`results with their errors, as in { energy = 1e-3, pressure = "0.5%" }`, table)
	}
	var targets []Target
	for _, n := range table.children {
		entry, err := f.entry(n, "result")
		if err != nil {
			return nil, err
		}
		entry.above = max(f.above, 0)
		target, err := entry.target(n)
		if err != nil {
			return nil, err
		}
		targets = append(targets, target)
	}
	slices.SortFunc(targets, func(a, b Target) int { return strings.Compare(a.Name, b.Name) })
	return targets, nil
}

func (f field) target(n *node) (Target, error) {
	digits, relative := strings.CutSuffix(text.TrimSpace(n.text), "%")
	if !relative {
		if n.hasUnit() {
			return Target{Name: n.name, Quantity: n.text}, nil
		}
		if n.kind != wordNode {
			return Target{}, f.expected(`a number, or a percentage such as "0.5%"`, n)
		}
		x, err := f.real(n)
		return Target{Name: n.name, Value: x}, err
	}

	percent, err := text.ParseExact(text.TrimSpace(digits))
	if err != nil {
		return Target{}, f.errorf(n, "%w", err)
	}
	if err := f.checkQuoted(n, n.text); err != nil {
		return Target{}, err
	}
	x, _ := percent.Quo(percent, big.NewRat(100, 1)).Float64()
	return Target{Name: n.name, Value: x, Relative: true}, f.checkBounds(n, x, formatReal)
}

func formatTargets(targets []Target) string {
	if len(targets) == 0 {
		return "{}"
	}
	return "{ " + join(targets, formatTarget) + " }"
}

func formatTarget(t Target) string {
	value := formatReal(t.Value)
	// Scaling in decimal is exact, which a float64 times 100 is not.
	if percent, ok := new(big.Rat).SetString(value); ok && t.Relative {
		decimals, _ := percent.Mul(percent, big.NewRat(100, 1)).FloatPrec()
		value = quote(percent.FloatString(decimals) + "%")
	}
	if t.Quantity != "" {
		value = quote(t.Quantity)
	}
	return t.Name + " = " + value
}
