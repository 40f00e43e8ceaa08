package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/root"
	"gonum.org/v1/gonum/floats/scalar"
)

// formula returns the builder of a pair potential that has one.
func formula(read func(*Builder) (pair.Potential, error)) func(*Builder) (Model, error) {
	return func(k *Builder) (m Model, err error) {
		potential, err := read(k)
		if err != nil {
			return m, err
		}
		m = Model{Model: pair.New(potential, 0, "", k.kernel), Summary: k.potential.title, Sigma: potential.Sigma()}
		if !potential.NeedsCutoff() {
			return m, nil
		}
		cutoff, truncation, err := k.ending()
		if err != nil {
			return m, err
		}
		if cutoff == 0 {
			cutoff = k.Cutoff.Or(Rounded(potential.Reach(k.cold(&potential))))
		}
		if cutoff < m.Sigma && truncation != pair.None || cutoff <= m.Model.Traits().Core {
			return m, k.Cutoff.Errorf("%g does not reach beyond sigma = %g; the cutoff is a length, not a multiple of sigma", cutoff, m.Sigma)
		}
		pairs, err := pair.Truncate(potential, cutoff, truncation, k.kernel)
		if err != nil {
			return m, k.Potential.Errorf("%w", err)
		}
		m.adopt(pairs, cutoff, truncation)
		return m, nil
	}
}

// Rounded keeps three digits.
func Rounded(x float64) float64 { return scalar.Round(x, 2-int(math.Floor(math.Log10(x)))) }

// cold is the job's lowest k_B·T. If that is to be found, it is about where the potential melts.
func (k *Builder) cold(p *pair.Potential) float64 {
	const melting = 20 // βP·r³, where u(r) is k_B·T
	if k.Coldest > 0 || k.Pressure <= 0 || p.Depth() > 0 {
		return cmp.Or(k.Coldest, p.Depth(), 1)
	}
	_, r := root.Bisect(1e-3*p.Sigma(), 1e3*p.Sigma(), 1e-3*p.Sigma(), func(r float64) bool { return melting*p.Energy(r) < k.Pressure*r*r*r })
	return k.Pressure * r * r * r / melting
}

const giveCutoff = "give the distance at which the potential ends"

// ending reads where and how a potential ends. One that does not may have no cutoff, which is then 0.
func (k *Builder) ending() (float64, pair.Truncation, error) {
	truncation, noTruncation := k.Truncation.Require(`choose "none", "tail", "cut", "shift" or "force-shift": each is a different model`)
	cutoff, noCutoff := k.Cutoff.Require(giveCutoff)
	if pair.Truncation(truncation) == pair.None {
		noCutoff = nil
	}
	return cutoff, pair.Truncation(truncation), errors.Join(noCutoff, noTruncation)
}

// adopt makes a truncated potential the model.
func (m *Model) adopt(pairs *pair.Model, cutoff float64, truncation pair.Truncation) {
	m.Model, m.OnSites = pairs, truncation == pair.LatticeSum
	m.Summary += ending(cutoff, truncation)
}

// ending says in a summary how a potential ends.
func ending(cutoff float64, truncation pair.Truncation) string {
	if truncation == pair.None {
		return ", untruncated"
	}
	return fmt.Sprintf(", cutoff %g (%s)", cutoff, truncation)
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

func readGaussian(k *Builder) (pair.Potential, error) {
	epsilon, err := k.depth()
	return pair.Gaussian(epsilon, k.Sigma.Or(1)), err
}

func readMie(k *Builder) (pair.Potential, error) {
	epsilon, err := k.depth()
	n, noExponent := k.Exponent.Require("give n in (σ/r)ⁿ − (σ/r)ᵐ, such as 12")
	m := k.AttractiveExponent.Or(6)
	if err = cmp.Or(err, noExponent); err == nil && n < m+0.01 {
		err = k.Exponent.Errorf("must be above attractive_exponent, which is %g", m)
	}
	if err != nil {
		return pair.Potential{}, err
	}
	return pair.Mie(epsilon, k.Sigma.Or(1), n, m), nil
}

// readBuckingham refuses a repulsion so soft that particles could climb its summit.
func readBuckingham(k *Builder) (pair.Potential, error) {
	const softest = 10
	epsilon, err := k.depth()
	sigma := k.Sigma.Or(1)
	alpha, noAlpha := k.Alpha.Require("give the inverse range of the repulsion, such as 14")
	if err = cmp.Or(err, noAlpha); err == nil && (alpha*sigma < softest || alpha*sigma > maxSteepness) {
		err = k.Alpha.Errorf("alpha·sigma is %.4g, and must be from %d to %d; alpha is an inverse length", alpha*sigma, softest, maxSteepness)
	}
	if err != nil {
		return pair.Potential{}, err
	}
	return pair.Buckingham(epsilon, sigma, alpha), nil
}

// byMinimum is formula for a potential whose sigma is its minimum. That lies further out than its size, so its liquid is dense.
func byMinimum(read func(*Builder) (pair.Potential, error)) func(*Builder) (Model, error) {
	return func(k *Builder) (Model, error) {
		m, err := formula(read)(k)
		m.liquid = 1
		return m, err
	}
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
