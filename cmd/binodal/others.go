package main

import (
	"errors"
	"math"

	"github.com/spf13/cobra"

	"github.com/binodal/binodal/jobs"
)

// others returns the commands that need only one rank.
func (p program) others() []*cobra.Command {
	return []*cobra.Command{p.check(), p.status(), p.report(), p.reweight(), p.energy(), p.submit(), p.example(), p.molecule(), p.version()}
}

func (p program) check() *cobra.Command {
	var settings []string
	c := &cobra.Command{
		Use:   "check JOB.toml",
		Short: "Validate a job, and print it with every default",
		Args:  takes(1, 1, "one job file"),
		RunE:  func(_ *cobra.Command, args []string) error { return jobs.Check(p.stdout, args[0], settings) },
	}
	setFlag(c, &settings)
	return c
}

func (p program) report() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild the tables, plots and report from the checkpoint",
		Args:  takes(1, 1, "one folder"),
		RunE:  func(_ *cobra.Command, args []string) error { return jobs.Report(p.stdout, p.stderr, args[0]) },
	}
}

func (p program) status() *cobra.Command {
	return &cobra.Command{
		Use:   "status DIR",
		Short: "Show the progress, estimates and time left of a live or stopped run",
		Args:  takes(1, 1, "one folder"),
		RunE:  func(_ *cobra.Command, args []string) error { return jobs.Status(p.stdout, args[0]) },
	}
}

func (p program) reweight() *cobra.Command {
	var o jobs.ReweightOptions
	c := &cobra.Command{
		Use:   "reweight DIR...",
		Short: "Estimate results at other conditions from saved runs",
		Long: `Estimate results at other conditions, from one run or from several runs of one
system. A field that is not given is that of the runs, if they agree on it.`,
		Example: `  binodal reweight job --temperature 1.15 --coexistence
  binodal reweight warm cool --temperature 1.3 --json`,
		Args: takes(1, math.MaxInt, "at least one folder"),
		RunE: func(_ *cobra.Command, args []string) error { return jobs.Reweight(p.stdout, args, o) },
	}
	realFlag(c, &o.Temperature, "temperature", "at the temperature `T`")
	realFlag(c, &o.LnActivity, "ln-activity", "at βμ = `X`, from grand canonical runs")
	realFlag(c, &o.Pressure, "pressure", "at the pressure `P`, from runs at fixed pressure")
	c.Flags().BoolVar(&o.Coexistence, "coexistence", false, "at liquid–vapor coexistence, from grand canonical runs")
	c.Flags().BoolVar(&o.JSON, "json", false, "print JSON")
	return c
}

func (p program) energy() *cobra.Command {
	var o jobs.EnergyOptions
	c := &cobra.Command{
		Use:   "energy JOB.toml CONFIG.xyz",
		Short: "Add up the energy and virial of one configuration",
		Args:  takes(2, 2, "a job file and an XYZ file"),
		RunE:  func(_ *cobra.Command, args []string) error { return jobs.Energy(p.stdout, args[0], args[1], o) },
	}
	c.Flags().BoolVar(&o.JSON, "json", false, "print JSON")
	return c
}

func (p program) submit() *cobra.Command {
	var o jobs.SubmitOptions
	c := &cobra.Command{
		Use:     "submit JOB.toml --ntasks N --time T [flags] [-- SBATCH_ARGS]",
		Short:   "Submit a job to SLURM, to be resumed until it is done",
		Example: `  binodal submit job.toml --ntasks 64 --time 12:00:00 -- --partition=long`,
		Args: func(c *cobra.Command, args []string) error {
			if dash := c.ArgsLenAtDash(); dash >= 0 {
				args, o.SbatchArgs = args[:dash], args[dash:]
			}
			return takes(1, 1, "one job file before any --")(c, args)
		},
		RunE: func(_ *cobra.Command, args []string) error { return jobs.Submit(p.stdout, args[0], o) },
	}
	folderFlag(c, &o.Folder)
	setFlag(c, &o.Settings)
	countFlag(c, &o.Tasks, "ntasks", "run on `N` ranks")
	c.Flags().StringVar(&o.Time, "time", "", "the `LIMIT` of one round, such as 12:00:00 or 12h")
	c.Flags().StringVar(&o.Launcher, "launcher", "mpirun", "start the ranks with `mpirun|srun`")
	c.Flags().BoolVar(&o.DryRun, "dry-run", false, "print the script, and submit nothing")
	cobra.CheckErr(errors.Join(c.MarkFlagRequired("ntasks"), c.MarkFlagRequired("time")))
	return c
}

func (p program) example() *cobra.Command {
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the built-in jobs, or print one",
		Args:  takes(0, 1, "at most one name"),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return jobs.ListExamples(p.stdout)
			}
			return jobs.PrintExample(p.stdout, args[0])
		},
	}
}

func (p program) molecule() *cobra.Command {
	return &cobra.Command{
		Use:   "molecule [NAME]",
		Short: "List the library of molecules, or print one as a file to edit",
		Args:  takes(0, 1, "at most one name"),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return jobs.ListMolecules(p.stdout)
			}
			return jobs.PrintMolecule(p.stdout, args[0])
		},
	}
}
