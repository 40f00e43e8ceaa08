package polydisperse

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// At a packing of 0.17 the equation of Boublík, Mansoori, Carnahan, Starling and
// Leland is good to 0.1%, and so is the chemical potential that follows from it.
func TestHardSpheresAgainstBMCSL(t *testing.T) {
	const density, edge = 0.35, 6.0
	target := Shape{Diameters: floats.Span(make([]float64, 65), 0.6, 1.4)}
	for _, d := range target.Diameters {
		target.LnActivities = append(target.LnActivities, -2*d)
	}
	var xi [4]float64
	for _, d := range Quantiles(&target, 10000) {
		for k := range xi {
			xi[k] += math.Pi / 6 * density * math.Pow(float64(d), float64(k)) / 10000
		}
	}
	excess := func(xi [4]float64) float64 { // βF/V
		void, cube := 1-xi[3], xi[2]*xi[2]*xi[2]
		return 6 / math.Pi * ((cube/(xi[3]*xi[3])-xi[0])*math.Log(void) + 3*xi[1]*xi[2]/void + cube/(xi[3]*void*void))
	}
	along := func(direction [4]float64) float64 {
		const h = 1e-6
		moved := xi
		floats.AddScaled(moved[:], h, direction[:])
		return (excess(moved) - excess(xi)) / h
	}

	setup := drive.Fluid(replica.MuVT, domain.Fields{Beta: 1}, edge, 75)
	setup.Labels = Quantiles(&target, setup.Scatter)
	model := pair.NewPolydisperse(drive.Pairs(pair.HardSphere(1), 0), 0.6, 1.4)
	r, a := drive.Run(t, model, result.Precision{{Name: "pressure", Value: 3e-3}}, 1e8,
		func(h *replica.Host) (*Run, error) { return New(h, setup, target, density, 1) })
	if len(a.Warnings) > 0 {
		t.Errorf("it warns: %q", a.Warnings)
	}
	drive.Agree(t, "the pressure", a.Result("pressure"), result.Estimate{Value: density + along(xi) - excess(xi), Error: 1e-3})
	drive.Agree(t, "the packing", a.Result("volume_fraction"), result.Estimate{Value: xi[3]})
	r.Illustrate(&a.Findings)
	table := a.Table("activities")
	for row := 0; row < len(table.Columns[0].Values); row += 8 {
		d := table.Columns[0].Values[row]
		want := math.Pi / 6 * along([4]float64{1, d, d * d, d * d * d})
		drive.Agree(t, "the excess chemical potential", table.Column("excess").At(row), result.Estimate{Value: want, Error: 2e-3 * want})
	}
}
