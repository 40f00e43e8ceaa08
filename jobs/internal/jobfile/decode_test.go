package jobfile

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
)

type job struct {
	Model struct {
		Potential Option[string]  `key:"potential" oneof:"lennard-jones hard-sphere" help:"pair potential"`
		Cutoff    Option[float64] `key:"cutoff" above:"0" max:"1e6" help:"range of the potential"`
	} `key:"model"`
	System struct {
		Configuration Option[string]  `key:"configuration"`
		Cells         Option[[]int64] `key:"cells" min:"1"`
	} `key:"system"`
	Method struct {
		Temperatures  Option[[]float64]   `key:"temperatures" above:"0"`
		Path          Option[[][]float64] `key:"path"`
		Phases        Option[[]string]    `key:"phases" oneof:"fluid fcc hcp"`
		TestParticles Option[bool]        `key:"test_particles"`
	} `key:"method"`
	FiniteSize struct {
		Cells Option[[][]int64] `key:"cells" min:"1"`
	} `key:"finite_size"`
	Run struct {
		Seed      Option[int64]         `key:"seed"`
		Walkers   Option[int64]         `key:"walkers" min:"1" max:"65536" help:"chains"`
		MaxTime   Option[time.Duration] `key:"max_time" min:"1" help:"running time"`
		Precision Option[[]Target]      `key:"precision"`
	} `key:"run"`
}

const sample = `# Every type of value.
[model]
potential = "lennard-jones"
cutoff = 3

[system]
configuration = "runs/a b#1.xyz" # it's a path
cells = [4, 4, 6]

[method]
temperatures = [1.5, 1.0, 0.5]
path = [
  [1.4, -2.52], # hot
  [1.35, -2.63],
]
phases = ["fluid", "fcc"]
test_particles = true

[finite_size]
cells = [[4, 4, 4], [5, 5, 5]]

[run]
seed = 1e9
max_time = "90m"
precision = { pressure = "0.5%", ln_activity = 5e-4 }
`

// edited returns the sample with each old text replaced by the new one after it.
func edited(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(sample) }

func decode(t *testing.T, file string, settings ...string) *job {
	t.Helper()
	j := new(job)
	if err := Decode(j, "job.toml", []byte(file), settings); err != nil {
		t.Fatal(err)
	}
	return j
}

func checkValue[T Value](t *testing.T, o *Option[T], want T) {
	t.Helper()
	if got, ok := o.Lookup(); !ok || !cmp.Equal(got, want) {
		t.Errorf("%s = %v, %v; want %v", o.key, got, ok, want)
	}
}

func checkMessage(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("\n got %v\nwant %s", err, want)
	}
}

func TestDecodeEveryType(t *testing.T) {
	j := decode(t, sample)
	checkValue(t, &j.Model.Potential, "lennard-jones")
	checkValue(t, &j.Model.Cutoff, 3)
	checkValue(t, &j.System.Configuration, "runs/a b#1.xyz")
	checkValue(t, &j.System.Cells, []int64{4, 4, 6})
	checkValue(t, &j.Method.Temperatures, []float64{1.5, 1, 0.5})
	checkValue(t, &j.Method.Path, [][]float64{{1.4, -2.52}, {1.35, -2.63}})
	checkValue(t, &j.Method.Phases, []string{"fluid", "fcc"})
	checkValue(t, &j.Method.TestParticles, true)
	checkValue(t, &j.FiniteSize.Cells, [][]int64{{4, 4, 4}, {5, 5, 5}})
	checkValue(t, &j.Run.Seed, 1e9)
	checkValue(t, &j.Run.MaxTime, 90*time.Minute)
	checkValue(t, &j.Run.Precision, []Target{{Name: "ln_activity", Value: 5e-4, Relative: false}, {Name: "pressure", Value: 0.005, Relative: true}})
}

func TestDecodeAcceptsFilesAsPeopleSaveThem(t *testing.T) {
	const precision = `precision = { pressure = "0.5%", ln_activity = 5e-4 }`
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(edited("\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	clean := decode(t, sample)
	for name, file := range map[string]string{
		"UTF-16":         utf16,
		"mark and CRLF":  "\uFEFF" + edited("\n", "\r\n"),
		"any comment":    edited("hot", "120 °C \uFFFD \u0085 \"'''"),
		"letter case":    edited("[model]", "[Model]", "cutoff", "CUTOFF", "lennard-jones", "Lennard-Jones", "fcc", "FCC", "pressure", "Pressure"),
		"tabs":           edited(" = ", "\t=\t", ", ", ",\t"),
		"no spaces":      edited(" = ", "=", ", ", ","),
		"some spaces":    edited("1.0, 0.5", "1,5e-1", "4, 6", "4,6"),
		"numbers":        edited("= 3", "= +30E-0_1", "1e9", "1_000_000_000", "[4, 4, 6]", "[0b100, 0o4, 0x0_6]"),
		"dashes":         edited("_", "-", "lennard-jones", "lennard_jones"),
		"single quotes":  edited(`"`, `'`),
		"escapes":        edited("runs/a", `runs\u002Fa`, "fcc", `\U00000066cc`, "cutoff", `"cut\u006fff"`),
		"triple quotes":  edited(`"runs/a b#1.xyz"`, "\"\"\"\nruns/\\\n   a b#1.xyz\"\"\"", `"fcc"`, "'''fcc'''"),
		"quoted keys":    edited("cutoff", `"cutoff"`, "[run]", `[ 'run' ]`),
		"range":          edited("[1.5, 1.0, 0.5]", "{ from = 1.5, to = 0.5, step = 0.5 }"),
		"subtable":       edited(precision, "[run.precision]\nln_activity = 5e-4\npressure = '0.5 %'"),
		"subtable first": "[run.precision]\nln_activity = 5e-4\npressure = '0.5%'\n" + edited(precision, ""),
		"dotted keys":    edited(precision, "precision.ln_activity = 5e-4\nprecision.pressure = '0.5%'"),
		"inline tables":  edited("[model]\npotential = \"lennard-jones\"\ncutoff = 3", `model = { potential = "lennard-jones", cutoff = 3 }`),
	} {
		t.Run(name, func(t *testing.T) {
			if differences := Differences(clean, decode(t, file)); differences != nil {
				t.Error(differences)
			}
		})
	}
}

func TestDecodeNamesLineKeyAndCause(t *testing.T) {
	const temperatures = "[1.5, 1.0, 0.5]"
	for _, test := range []struct{ old, replacement, want string }{
		{"[model]", "[moddel]", "2: moddel: unknown table; did you mean [model]?"},
		{"[model]", "[output]", "2: output: unknown table; the tables are model, system,"},
		{"[model]", "[[model]]", "2: model: expected a table, [model], with keys such as model.potential, found a list"},
		{"[model]", "[model", `2: not valid TOML: expected ']' to close table name, in "[model"`},
		{"[model]", "", "3: potential: belongs in [model]"},
		{"[model]", "model = 1", "2: model: expected a table"},
		{"cutoff", "cutof", "4: model.cutof: unknown key; did you mean cutoff?"},
		{"cutoff", "cells", "4: model.cells: belongs in [system] or [finite_size]"},
		{"cutoff", "walker", "4: model.walker: unknown key; did you mean walkers in [run]?"},
		{"cutoff", "sigma", "4: model.sigma: unknown key; those of [model] are potential, cutoff"},
		{"= 3", "= 3\nCutoff = 3", "5: model.cutoff: given twice, first on line 4"},
		{"= 3", ": 3", `4: not valid TOML: expected '=' after key, in "cutoff : 3"`},
		{"= 3", "=", `4: model.cutoff: not valid TOML: no value after "="`},
		{"= 3", "= 1,2", `4: model.cutoff: not valid TOML: "1,2" has a decimal comma`},
		{"= 3", "= 0", "4: model.cutoff: must be above 0"},
		{"= 3", "= 2e6", "4: model.cutoff: must be at most 1e6"},
		{"= 3", "= nan", `4: model.cutoff: "nan" is not a finite number`},
		{"= 3", `= "3"`, `4: model.cutoff: expected a number, found the quoted text "3"`},
		{"= 3", "= 3 nm", `4: model.cutoff: not valid TOML: text needs quotes; write "3 nm"`},
		{"= 3", "= 3 (a)", `4: model.cutoff: not valid TOML: expected newline but got U+0028 '(', in "cutoff = 3 (a)"`},
		{"= 3", "= [3]", "4: model.cutoff: expected a number, found a list"},
		{"lennard", "lenard", `3: model.potential: "lenard-jones" is not one of lennard-jones, hard-sphere; did you mean "lennard-jones"?`},
		{`"lennard-jones"`, "lennard-jones", `3: model.potential: not valid TOML: text needs quotes; write "lennard-jones"`},
		{`jones"`, "jones", "3: model.potential: not valid TOML: basic strings cannot have new lines"},
		{`jones"`, `jones" 12`, `3: model.potential: not valid TOML: expected newline`},
		{"runs/a", `runs\start`, "7: system.configuration: not valid TOML: a backslash"},
		{"runs/a", `C:\Users`, "7: system.configuration: not valid TOML: a backslash"},
		{"runs/a", "caf\xe9", "7: system.configuration: not valid TOML: a character is in an unknown encoding"},
		{"runs/a", "\x1b", `7: system.configuration: not valid TOML: remove the invisible character U+001B`},
		{"[4, 4, 6]", "[4, 0, 6]", "8: system.cells: must be at least 1,"},
		{"[4, 4, 6]", "[1,000]", `8: system.cells: not valid TOML: "1,000" has a decimal comma`},
		{"[4, 4, 6]", "[4, 4, 6", "10: system.cells: not valid TOML: expected ',' or ']'"},
		{temperatures, "[]", "11: method.temperatures: the list is empty"},
		{temperatures, "1.5, 1.0", `11: method.temperatures: not valid TOML: a list needs brackets`},
		{temperatures, "{ from = 1, to = 2 }", `11: method.temperatures: "step" is missing`},
		{temperatures, "{ start = 1 }", `11: method.temperatures: unknown key "start"`},
		{temperatures, "{ from = 1, to = 2, step = 0 }", "11: method.temperatures: the step must be above 0"},
		{temperatures, "{ from = 1, to = 2, step = -1 }", "11: method.temperatures: the step must be above 0"},
		{temperatures, "{ from = 1, to = 2, step = 1e-300 }", "11: method.temperatures: the range has more than"},
		{temperatures, "{ from = 1, to = 0, step = 0.5 }", "11: method.temperatures: must be above 0"},
		{temperatures, "{ from = 0,5, to = 2, step = 1 }", `11: method.temperatures: not valid TOML: "0,5" has a decimal comma`},
		{"1.35", "'hot'", `14: method.path: expected a number, found the quoted text "hot"`},
		{"[1.35, -2.63]", "1.35", "14: method.path: expected a list of lists"},
		{`"fcc"`, `"bcc"`, `16: method.phases: "bcc" is not one of`},
		{"true", "1", "17: method.test_particles: expected true or false"},
		{"1e9", "2.5", "23: run.seed: expected a whole number"},
		{`"90m"`, "90", `24: run.max_time: "90" has a number without a unit`},
		{`"90m"`, "90m", `24: run.max_time: not valid TOML: text needs quotes; write "90m"`},
		{`"90m"`, `"5ms"`, "24: run.max_time: must be at least 1s"},
		{"5e-4", "0,5e-4", `25: run.precision: not valid TOML: "0,5e-4" has a decimal comma`},
		{"5e-4", "-1", "25: run.precision.ln_activity: must be above 0"},
		{"0.5%", "0,5%", `25: run.precision.pressure: "0,5" has a decimal comma`},
		{"0.5%", "0.5", "25: run.precision.pressure: expected a number, or a percentage"},
		{"ln_activity", "PRESSURE", "25: run.precision.pressure: given twice"},

		{"= 3", "= " + strings.Repeat("[", 1e6), "4: model.cutoff: not valid TOML: arrays and inline tables are nested more than"},
		{"cutoff", strings.Repeat("a", 1e6), `4: "model.` + strings.Repeat("a", 54) + `…": the key is longer`},
		{"4, 6", strings.Repeat("4, ", maxElements), "8: system.cells: more than 10000 values"},
		{"hot", strings.Repeat("x", MaxSize), " larger than the limit"},
		{"hot", "\x00", " not a text file"},
	} {
		checkMessage(t, Decode(new(job), "job.toml", []byte(edited(test.old, test.replacement)), nil), "job.toml:"+test.want)
	}
}

func TestWhatIsNotTOMLIsRefusedWithTheFix(t *testing.T) {
	for _, test := range []struct{ old, replacement, place, want string }{
		{"= 3", "= 3d0", "4: model.cutoff", `write "3d0" as 3.0`},
		{"= 3", "= 3.", "4: model.cutoff", `write "3." as 3.0`},
		{"= 3", "= 03", "4: model.cutoff", `write "03" as 3.0`},
		{"1.0, 0.5]", "1,.5]", "11: method.temperatures", `write ".5" as 0.5`},
		{"1.35", "1.35D+00", "14: method.path", `write "1.35D+00" as 1.35`},
		{"-2.63", "−2.63", "14: method.path", `write "−2.63" as -2.63`},
		{"5e-4", "5d-4", "25: run.precision", `write "5d-4" as 0.0005`},
		{"true", "True", "17: method.test_particles", `write "True" as true`},
		{`"fcc"`, "fcc", "16: method.phases", `text needs quotes; write "fcc"`},
		{`"0.5%"`, "0.5%", "25: run.precision", `text needs quotes; write "0.5%"`},
		{`"90m"`, "“90m”", "24: run.max_time", `write " in place of “`},
		{"max_time", "max–time", "24", `write - in place of –`},
		{"= 3", "=\u00a03", "4: model.cutoff", "write a plain space in place of U+00A0"},
		{"[run]", "\uFEFF[run]", "22", "remove the invisible character U+FEFF"},
		{"hot", "120 \xb0C", "13: method.path", "a character is in an unknown encoding"},
		{"\n", "\r", "1", "a line ends in a bare carriage return"},
		{"[run]", "[model]", "22: model", "table model already exists; put all its keys under one header"},
		{"5e-4 }", "5e-4 }\nprecision.energy = 1", "26: run.precision.energy", "key precision is already defined"},
		{"5e-4 }", "5e-4 }\n[run.precision]", "26: run.precision", "key precision should be a table"},
		{"1e9", "9223372036854775808", "23: run.seed", ""},
	} {
		err := Decode(new(job), "job.toml", []byte(edited(test.old, test.replacement)), nil)
		checkMessage(t, err, "job.toml:"+test.place+": not valid TOML: "+test.want)
	}
}

func TestListsOfTables(t *testing.T) {
	var got struct {
		Model struct {
			Species Option[Tables] `key:"species"`
		} `key:"model"`
	}
	const file = "[[model.species]]\nname = 'A'\n[model.species.size]\nfrom = 1\n[[model.species]]\nname = 'B'\nsize.from = 2\n[model]"
	if err := Decode(&got, "job.toml", []byte(file), nil); err != nil {
		t.Fatal(err)
	}
	const want = `[{ name = "A", size = { from = 1.0 } }, { name = "B", size = { from = 2.0 } }]`
	if diff := cmp.Diff(want, got.Model.Species.toml()); diff != "" {
		t.Error(diff)
	}
}

func TestDecodeRefusesEndlessKeys(t *testing.T) {
	var file strings.Builder
	for i := range 2 * maxKeys {
		fmt.Fprintf(&file, "k%d = 1\n", i)
	}
	checkMessage(t, Decode(new(job), "job.toml", []byte(file.String()), nil), "job.toml:1001: k1000: more than 1000 keys")
}

func TestBackslashesThatAreNotEscapes(t *testing.T) {
	for _, written := range []string{`'C:\new\t.xyz'`, `"C:\\new\\t.xyz"`} {
		checkValue(t, &decode(t, "system.configuration = "+written).System.Configuration, `C:\new\t.xyz`)
	}
}

func TestRanges(t *testing.T) {
	for written, want := range map[string][]float64{
		"from = 0.5, to = 1.2, step = 0.1":                 {0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2},
		"from = 1.2, to = 1, step = -0.1":                  {1.2, 1.1, 1},
		"from = 1, to = 1.25, step = 0.1":                  {1, 1.1, 1.2},
		"from = 1, to = 1, step = 0.1":                     {1},
		"from = 0.1, to = 0.4, step = 0.30000000000000004": {0.1, 0.4},
	} {
		checkValue(t, &decode(t, "method.temperatures = {"+written+"}").Method.Temperatures, want)
	}
}

func TestSettings(t *testing.T) {
	j := decode(t, sample, "run.seed=2", "Run.Seed = 3", "run.max-time=10m", "model.potential=hard_sphere",
		`system.configuration=it's\n#1.xyz`, "system.cells=5", "method.temperatures=[1.2,1.1]", "method.phases=[hcp,fcc]",
		"run.precision.ln_activity=2e-3", "run.precision.energy=1%", "run.walkers=4")
	checkValue(t, &j.Run.Seed, 3)
	checkValue(t, &j.Run.Walkers, 4)
	checkValue(t, &j.Run.MaxTime, 10*time.Minute)
	checkValue(t, &j.Model.Potential, "hard-sphere")
	checkValue(t, &j.System.Configuration, `it's\n#1.xyz`)
	checkValue(t, &j.System.Cells, []int64{5})
	checkValue(t, &j.Method.Temperatures, []float64{1.2, 1.1})
	checkValue(t, &j.Method.Phases, []string{"hcp", "fcc"})
	checkValue(t, &j.Run.Precision, []Target{{Name: "energy", Value: 0.01, Relative: true}, {Name: "ln_activity", Value: 2e-3, Relative: false}, {Name: "pressure", Value: 0.005, Relative: true}})

	j = decode(t, sample, "run.precision={energy=1}", `run.max_time="2h"`, "method.phases=fcc")
	checkValue(t, &j.Run.Precision, []Target{{Name: "energy", Value: 1, Relative: false}})
	checkValue(t, &j.Run.MaxTime, 2*time.Hour)
	checkValue(t, &j.Method.Phases, []string{"fcc"})
}

func TestSettingsWhoseQuotesTheShellRemoved(t *testing.T) {
	j := decode(t, sample, `method.phases=[ fluid, "hcp",'fcc' ]`, "run.precision={energy=1%, pressure = 1e-3}",
		"method.temperatures={from=.5,to=1,step=.5}", "model.cutoff=.9")
	checkValue(t, &j.Method.Phases, []string{"fluid", "hcp", "fcc"})
	checkValue(t, &j.Run.Precision, []Target{{Name: "energy", Value: 0.01, Relative: true}, {Name: "pressure", Value: 1e-3, Relative: false}})
	checkValue(t, &j.Method.Temperatures, []float64{0.5, 1})
	checkValue(t, &j.Model.Cutoff, 0.9)
}

func TestSettingErrors(t *testing.T) {
	for setting, want := range map[string]string{
		"run.seed":               "expected table.key=value",
		"run.seed=":              "no value",
		"seed=3":                 "belongs in [run], as run.seed",
		"run.sed=3":              "unknown key; did you mean seed?",
		"run.seed.x=3":           "expected a number, found a table",
		"run.walkers=1e6":        "must be at most 65536,",
		"model.cutoff=2,5":       `"2,5" has a decimal comma`,
		"run.precision=1e-3":     "expected results with their errors",
		"run.precision.energy=0": "must be above 0",
		"system.cells=[1":        "not valid TOML: array is incomplete",
		"system.cells=[1,000]":   `not valid TOML: "1,000" has a decimal comma`,
		"run.seed=\"1\"":         "expected a number, found the quoted text",
	} {
		checkMessage(t, Decode(new(job), "job.toml", []byte(sample), []string{setting}), "--set "+setting+": "+want)
	}
	checkMessage(t, Decode(new(job), "job.toml", nil, []string{"run.seed=1\nwalkers=2"}), `--set "run.seed=1\nwalkers=2": `)
}
