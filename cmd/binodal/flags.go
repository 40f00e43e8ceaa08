package main

import (
	"errors"
	"math"

	"github.com/spf13/cobra"

	"github.com/binodal/binodal/internal/text"
)

func setFlag(c *cobra.Command, settings *[]string) {
	c.Flags().StringArrayVar(settings, "set", nil, "override a key of the job, as `TABLE.KEY=VALUE`; may be repeated")
}

func folderFlag(c *cobra.Command, folder *string) {
	c.Flags().FuncP("output", "o", "write to the folder `DIR` (default: the job's name)", func(s string) error {
		*folder = s
		if s == "" {
			return errors.New("the name is empty")
		}
		return nil
	})
}

func countFlag(c *cobra.Command, count *int, name, usage string) {
	c.Flags().Func(name, usage, func(s string) error {
		n, err := positive(text.ParseInt(s))
		*count = int(min(n, math.MaxInt32))
		return err
	})
}

// realFlag leaves the number nil unless the flag is given.
func realFlag(c *cobra.Command, number **float64, name, usage string) {
	c.Flags().Func(name, usage, func(s string) error {
		x, err := text.ParseFloat(s)
		*number = &x
		return err
	})
}

func positive[T ~int64](value T, err error) (T, error) {
	if err == nil && value <= 0 {
		err = errors.New("must be above 0")
	}
	return value, err
}
