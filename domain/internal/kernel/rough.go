package kernel

// Trials are some positions of one site, which lie across the lanes of a register.
type Trials struct {
	X, Y, Z, Energies [8]float32
}

// Rough is a potential that is good enough to choose among those: Scale·(s² − s), with s = (Square/r²)³, less
// its value where s falls to Floor, beyond which it is 0.
type Rough struct {
	Square, Scale, Floor float32
}

// roughCeiling bounds Square/r².
const roughCeiling = 100

func guessScalar(f *Rough, neighbors [][3]float32, t *Trials) {
	for _, p := range neighbors {
		for k := range t.Energies {
			x, y, z := t.X[k]-p[0], t.Y[k]-p[1], t.Z[k]-p[2]
			s := min(f.Square/(x*x+y*y+z*z), roughCeiling)
			s = max(s*s*s, f.Floor)
			t.Energies[k] += f.Scale * (s - f.Floor) * (s + f.Floor - 1)
		}
	}
}
