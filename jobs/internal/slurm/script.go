package slurm

import (
	_ "embed" // for the script's template
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"
)

//go:embed script.sbatch
var scriptTemplate string

// scriptFields is what the template sees.
type scriptFields struct {
	Submission
	Limit           limit
	Log, StallsFile string
	RunOptions      []string
	SiteOptions     [][]string
	Overriding      []string
	NamesClusters   bool // a job's number holds on one cluster, so its successor must stay there
}

// Script returns the batch script. Any error means that the submission is bad input.
func (s Submission) Script() (string, error) {
	if err := s.validate(); err != nil {
		return "", err
	}
	limit, err := parseLimit(s.Time)
	if err != nil {
		return "", err
	}
	fields := scriptFields{
		Submission:  s,
		Limit:       limit,
		Log:         strings.ReplaceAll(filepath.Join(s.Folder, logFile), "%", "%%"), // SLURM expands %j and the like.
		StallsFile:  stallsFile,
		SiteOptions: groupOptions(s.SbatchArgs),
		Overriding:  overriding(),
	}
	fields.NamesClusters = slices.ContainsFunc(fields.SiteOptions, func(option []string) bool {
		return parseOption(option).is("-M", "--clusters")
	})
	for _, setting := range s.Settings {
		fields.RunOptions = append(fields.RunOptions, "--set", setting)
	}
	if limit != 0 {
		fields.RunOptions = append(fields.RunOptions, "--walltime", limit.walltime().String())
	}
	functions := template.FuncMap{"shell": shellWord, "words": shellWords, "directive": directiveWord}
	var script strings.Builder
	err = template.Must(template.New("").Funcs(functions).Parse(scriptTemplate)).Execute(&script, fields)
	return signed(script.String()), err
}

// plainWord matches what means only itself, to bash and to sbatch.
var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func shellWords(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = shellWord(word)
	}
	return strings.Join(quoted, " ")
}

// directiveWord quotes a word for an #SBATCH line, where nothing is expanded.
func directiveWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(word) + `"`
}
