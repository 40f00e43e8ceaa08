package main

import (
	"fmt"
	"path/filepath"
	"strings"
)

const switchJob = `model = { potential = "hard-sphere" }
system = { close_packed = [6, 6, 6], density = 1.09998 }
method = { name = "lattice-switch", phases = ["fcc", "hcp"] }
`

// latticeSwitch compares trials per second with monteswitch. A trial moves a particle.
func (b *bench) latticeSwitch() error {
	entries := []entry{{"binodal", b.timed(launch{job: switchJob}), [2]int{60e6, 220e6}}}
	if b.monteswitch != "" {
		entries = append(entries, entry{"monteswitch", b.runMonteswitch, [2]int{1e6, 9e6}})
	}
	timings, err := measure(entries)
	if err != nil {
		return err
	}
	b.row("program|trials/s|ratio")
	rate := timings[0].rate
	if b.monteswitch == "" {
		b.row(fmt.Sprintf("binodal|%.0f|-", rate))
		return nil
	}
	baseline := timings[1].rate
	b.row(fmt.Sprintf("monteswitch|%.0f|1.0\t\nbinodal|%.0f|%.1f", baseline, rate, rate/baseline))
	b.require(rate >= 20*baseline, "the lattice switch should be at least 20 times as fast as monteswitch")
	return nil
}

// runMonteswitch builds weights from transition counts, with no checks and no output. The
// program reads its parameters by their order, and passes over their names.
func (b *bench) runMonteswitch(trials int) (u usage, err error) {
	const sites, columns, never = 216, 44, 1 << 30
	lattices, err := b.peer(filepath.Join(filepath.Dir(b.monteswitch), "lattices_in_hcp_fcc"), "1.09998", "6", "3", "1").Output()
	if err != nil {
		return u, err
	}
	quiet := "-1 " + strings.Repeat("F ", columns)
	var parameters strings.Builder
	for _, value := range strings.Fields(fmt.Sprint(
		"2 220 -1.1e7 1.1e7 T 1 0 ",               // the start, the bins of the overlap, β and P
		"T T F 'rand' 0.05 F 'UVM' 1 0.001 ",      // the moves, at fixed volume and with a free center of mass
		trials/sites, " 0 F 1 1 'stop' F 1 1e-7 ", // the sweeps, and the checks
		quiet, quiet, never, " T 1000 T 'shooting' F 'random' 1 F ", never)) {
		fmt.Fprintln(&parameters, "next=", value)
	}
	for _, file := range [][2]string{
		{"lattices_in", string(lattices)}, {"params_in", parameters.String()},
		{"interactions_in", "epsilon= 1e5\nsigma= 1\nlist_cutoff= 1.4\nlist_size= 14\n"},
	} {
		if err := b.write(file[0], file[1]); err != nil {
			return u, err
		}
	}
	_, err = u.execute(b.peer(b.monteswitch, "-seed", "1", "-new"))
	u.trials = float64(trials / sites * sites)
	return u, err
}
