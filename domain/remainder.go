package domain

// Remainder is what the energy of a configuration lacks of that under the untruncated potential, for
// a model that stands for one. It sums over eight copies of the box, in which the longer model fits.
func Remainder(m Model, c *Configuration) float64 {
	const copies = 8
	tiled := Configuration{Box: c.Box.Scaled(2), Positions: make([]Point, 0, copies*len(c.Positions))}
	for corner := range uint32(copies) {
		tiled.Orientations, tiled.Conformations = append(tiled.Orientations, c.Orientations...), append(tiled.Conformations, c.Conformations...)
		for _, p := range c.Positions {
			tiled.Positions = append(tiled.Positions, Point{p[0]>>1 | corner<<31, p[1]>>1 | corner>>1<<31, p[2]>>1 | corner>>2<<31})
		}
	}
	own := c.Clone()
	Measure(m.Traits().Longer, &tiled)
	Measure(m, &own)
	return tiled.Energy/copies - own.Energy
}
