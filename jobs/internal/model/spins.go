package model

import (
	"fmt"

	"github.com/binodal/binodal/domain/spin"
)

func readIsing(*Builder) (Model, error) {
	return Model{Model: spin.Ising(), Summary: "Ising", Sigma: 1}, nil
}

func readPotts(k *Builder) (Model, error) {
	states, err := k.States.Require("give the number of values of a spin, such as 3")
	return Model{Model: spin.Potts(int(states)), Summary: fmt.Sprintf("Potts, %d states", states), Sigma: 1}, err
}
