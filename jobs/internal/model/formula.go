package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/binodal/binodal/domain/pair"
)

// formula returns the builder of a pair potential that has one.
func formula(read func(*Builder) (pair.Potential, error)) func(*Builder) (Model, error) {
	return func(k *Builder) (m Model, err error) {
		potential, err := read(k)
		if err != nil {
			return m, err
		}
		m = Model{Model: pair.New(potential, 0, "", k.kernel), Summary: k.potential().title, Sigma: potential.Sigma()}
		if !potential.NeedsCutoff() {
			return m, nil
		}
		cutoff, truncation, err := k.ending()
		if err != nil {
			return m, err
		}
		pairs := pair.New(potential, cutoff, truncation, k.kernel)
		if cutoff < m.Sigma || cutoff <= pairs.Traits().Core {
			return m, k.Cutoff.Errorf("%g does not reach beyond sigma = %g; the cutoff is a length, not a multiple of sigma", cutoff, m.Sigma)
		}
		m.adopt(pairs, cutoff, truncation)
		return m, nil
	}
}

const giveCutoff = "give the distance at which the potential ends"

// ending reads where and how a potential ends.
func (k *Builder) ending() (float64, pair.Truncation, error) {
	cutoff, noCutoff := k.Cutoff.Require(giveCutoff)
	truncation, noTruncation := k.Truncation.Require(`choose "tail", "cut", "shift" or "force-shift": each is a different model`)
	return cutoff, pair.Truncation(truncation), errors.Join(noCutoff, noTruncation)
}

// adopt makes a truncated potential the model.
func (m *Model) adopt(pairs *pair.Model, cutoff float64, truncation pair.Truncation) {
	m.Model, m.OnSites = pairs, truncation == pair.LatticeSum
	m.Summary = fmt.Sprintf("%s, cutoff %g (%s)", m.Summary, cutoff, truncation)
}

// depth reads an epsilon that must be positive.
func (k *Builder) depth() (float64, error) {
	if epsilon := k.Epsilon.Or(1); epsilon > 0 {
		return epsilon, nil
	}
	return 0, k.Epsilon.Errorf("must be above 0 for %s", k.Potential.Peek())
}

func readIdealGas(*Builder) (pair.Potential, error) { return pair.IdealGas(), nil }

func readHardSphere(k *Builder) (pair.Potential, error) { return pair.HardSphere(k.Sigma.Or(1)), nil }

func readLennardJones(k *Builder) (pair.Potential, error) {
	epsilon, err := k.depth()
	return pair.LennardJones(epsilon, k.Sigma.Or(1)), err
}

func readSquareWell(k *Builder) (pair.Potential, error) {
	epsilon, err := k.depth()
	width, noWidth := k.Width.Require("give the outer edge of the well in units of sigma, such as 1.5")
	return pair.SquareWell(epsilon, k.Sigma.Or(1), width), cmp.Or(err, noWidth)
}

func readSoftSphere(k *Builder) (pair.Potential, error) {
	epsilon, err := k.depth()
	exponent, noExponent := k.Exponent.Require("give n in ε(σ/r)ⁿ, such as 12")
	return pair.SoftSphere(epsilon, k.Sigma.Or(1), exponent), cmp.Or(err, noExponent)
}

// readMorse has a dense liquid, since its sigma is its minimum, which lies further out than its size.
func readMorse(k *Builder) (Model, error) {
	m, err := formula((*Builder).morse)(k)
	m.liquid = 1
	return m, err
}

func (k *Builder) yukawa() (pair.Potential, error) {
	epsilon, sigma := k.Epsilon.Or(1), k.Sigma.Or(1)
	kappa, err := k.Kappa.Require("give the inverse screening length, such as 1.8")
	core := k.HardCore.Or(epsilon < 0)
	switch {
	case err != nil:
	case epsilon == 0:
		err = k.Epsilon.Errorf("must not be 0: a positive one repels, and a negative one attracts")
	case epsilon < 0 && !core:
		err = k.HardCore.Errorf("an attractive Yukawa potential collapses without its hard core")
	case kappa*sigma < 1e-3 || kappa*sigma > 2*maxSteepness:
		err = k.Kappa.Errorf("kappa·sigma is %.4g, and must be from 0.001 to %d", kappa*sigma, 2*maxSteepness)
	}
	return pair.Yukawa(epsilon, sigma, kappa, core), err
}

// morse refuses a range so long that the energy per particle has no lower
// bound, which is when ∫ r²·u dr is negative.
func (k *Builder) morse() (pair.Potential, error) {
	epsilon, err := k.depth()
	if err != nil {
		return pair.Potential{}, err
	}
	sigma := k.Sigma.Or(1)
	alpha, err := k.Alpha.Require("give the inverse range of the well, such as 6")
	switch {
	case err != nil:
	case alpha*sigma <= math.Log(16):
		err = k.Alpha.Errorf("alpha·sigma is %.4g, and must be above ln 16 = 2.773 or the particles collapse into one heap", alpha*sigma)
	case alpha*sigma > maxSteepness:
		err = k.Alpha.Errorf("alpha·sigma is %.4g, above the limit of %d", alpha*sigma, maxSteepness)
	}
	return pair.Morse(epsilon, sigma, alpha), err
}

// maxSteepness bounds κσ and ασ, whose exponentials must fit in single precision.
const maxSteepness = 30
