package slurm

import (
	"fmt"
	"slices"
	"strings"
)

// groupOptions puts each option with the words that follow it.
func groupOptions(words []string) (options [][]string) {
	for i, word := range words {
		if i == 0 || strings.HasPrefix(word, "-") {
			options = append(options, nil)
		}
		options[len(options)-1] = append(options[len(options)-1], word)
	}
	return options
}

// An option is one of sbatch's, as getopt reads it.
type option struct{ name, value string }

// parseOption reads an option and its value. Short ones may be run together, as in
// -Ht30, and then it passes over those that take no value and do no harm.
func parseOption(words []string) option {
	word := strings.Join(words, "=")
	if strings.HasPrefix(word, "--") {
		name, value, _ := strings.Cut(word, "=")
		return option{name, value}
	}
	letters := strings.TrimLeft(word, "-HOsv")
	return option{name: "-" + letters[:min(len(letters), 1)]}
}

// is reports whether sbatch could take the option for one of these. A long name
// may be cut short.
func (o option) is(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		return o.name == name || strings.HasPrefix(o.name, "--") && strings.HasPrefix(name, o.name)
	})
}

// checkSiteOption refuses a word that sbatch would take for the script's name,
// and the options that would stop the script from working.
func checkSiteOption(words []string) error {
	first, rest := words[0], words[1:]
	named := strings.HasPrefix(first, "-") && strings.Trim(first, "-") != ""
	if !named || len(rest) > 1 || len(rest) == 1 && (strings.Contains(first, "=") || rest[0] == ":") {
		return fmt.Errorf("%q is not an sbatch option: write options as --name=value", strings.Join(words, " "))
	}
	var reason string
	switch o := parseOption(words); {
	case o.is("-t", "--time", "--time-min"):
		reason = "the script must know the time limit, so give --time before the --"
	case o.is("-n", "--ntasks"):
		reason = "give --ntasks before the --"
	case o.is("--signal"):
		reason = "the script needs it to warn the run before the time limit"
	case o.is("-a", "--array"):
		reason = "the jobs of an array would share one output folder, so submit each by itself"
	case o.is("-W", "--wait"):
		reason = "the job may continue under another number, so follow it with binodal status"
	case o.is("--wrap"):
		reason = "it would replace the script"
	case o.is("-Q", "--quiet"):
		reason = "it would hide the job's number"
	case o.is("--test-only", "-h", "--help", "--usage", "-V", "--version"):
		reason = "it would submit nothing; --dry-run before the -- prints the script"
	case o.is("--export-file") && (o.name != "--export" || !exportsAll(o.value)):
		reason = "the job needs your modules, so it can only add to the environment, as in --export=ALL,NAME=VALUE"
	default:
		return nil
	}
	return fmt.Errorf("the sbatch option %s cannot be passed on: %s", first, reason)
}

// exportsAll reports whether a value of --export hands the job the whole environment.
func exportsAll(value string) bool {
	return slices.Contains(strings.Split(strings.ToUpper(value), ","), "ALL")
}
