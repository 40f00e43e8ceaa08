package domain

// NewFormat1EmbeddedModel is the model of a run that release 1 began, which must go on as
// it was. That held φ and f level within the first summit of [EmbeddedModel.PairEnergy] inside
// the deepest crystal, whether or not atoms could get there.
func NewFormat1EmbeddedModel(e EmbeddedAtom, k Kernel) (*EmbeddedModel, error) {
	t := e.interpolate()
	var deepest staticCrystal
	cohesion, alone := 0.0, t.embedded(0)
	for _, c := range t.compress() {
		if alone-c.energy > cohesion {
			deepest, cohesion = c, alone-c.energy
		} else if c.spacing < 0.7*deepest.spacing && c.energy-alone > cohesion {
			break
		}
	}
	summit, height := deepest.spacing, t.easiestApproach(deepest.spacing, deepest)
	for r := summit; r > 0.05*deepest.spacing && height < 1e4*cohesion; r *= compression {
		if u := t.easiestApproach(r, deepest); u > height {
			summit, height = r, u
		} else if height > cohesion && u < 0.9*height {
			break
		}
	}
	return newEmbeddedModel(t, t.size(), summit, k)
}
