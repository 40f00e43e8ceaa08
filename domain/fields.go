package domain

// Fields are the intensive variables of an ensemble. One whose macrovariable
// no move changes has no effect.
type Fields struct {
	Beta       float64 `store:"beta"`        // 1/T
	LnActivity float64 `store:"ln_activity"` // βμ
	Pressure   float64 `store:"pressure"`
	Magnetic   float64 `store:"magnetic"`   // h, for an energy of −h·M
	Spring     float64 `store:"spring"`     // λ, for βE = λ·Σ|u − ū|² in a crystal of one phase
	PhaseBias  float64 `store:"phase_bias"` // ln of an extra weight for phase 1 of two
}

// LnRatio is ln of the Boltzmann factor of one macrostate over another's. The energy comes
// last, since in a trial it is the last to be known.
func (f *Fields) LnRatio(to, from *Macrostate) float64 {
	return f.LnActivity*float64(to.Particles-from.Particles) + f.PhaseBias*float64(to.Phase-from.Phase) - f.Spring*(to.Spread-from.Spread) -
		f.Beta*(f.Pressure*(to.Volume-from.Volume)-f.Magnetic*(to.Magnetization-from.Magnetization)) - f.Beta*(to.Energy-from.Energy)
}

// Enthalpy is E + PV − hM.
func (f *Fields) Enthalpy(m *Macrostate) float64 {
	return m.Energy + f.Pressure*m.Volume - f.Magnetic*m.Magnetization
}
