package xyz

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"
)

const (
	lattice = `Lattice="8 0 0 1 9 0 2 3 10"`
	header  = lattice + ` Properties=species:S:1:pos:R:3 pbc="T T T"`
	atoms   = "Ar 0.5 1 -2\nAr 3 4 5\n"
	sample  = "2\n" + header + "\n" + atoms
)

var sampleFrame = Frame{
	Cell:      [3][3]float64{{8, 0, 0}, {1, 9, 0}, {2, 3, 10}},
	Positions: [][3]float64{{0.5, 1, -2}, {3, 4, 5}},
}

// edited returns the sample with each old text replaced by the new one after it.
func edited(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(sample) }

// trajectory returns frames with numbers of all sizes, one of them empty.
func trajectory() (frames []Frame, data []byte) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, n := range []int{3, 0, 50} {
		f := Frame{Cell: sampleFrame.Cell, Step: int64(i) << 40, Temperature: float64(i) / 3}
		f.Cell[1][0] = random.Float64()
		for range n {
			f.Positions = append(f.Positions, [3]float64{random.NormFloat64(), math.Exp(40 * random.NormFloat64()), float64(i)})
		}
		frames, data = append(frames, f), Append(data, f)
	}
	return frames, data
}

func readAll(r io.Reader) ([]Frame, error) {
	var frames []Frame
	for frame, err := range Frames("a.xyz", r) {
		if err != nil {
			return frames, err
		}
		frames = append(frames, frame)
	}
	return frames, nil
}

func TestFramesReadBackExactly(t *testing.T) {
	want, data := trajectory()
	got, err := readAll(bytes.NewReader(data))
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("error %v, difference:\n%s", err, diff)
	}
	for first, err := range Frames("a.xyz", bytes.NewReader(data)) {
		if !cmp.Equal(first, want[0]) || err != nil {
			t.Errorf("first frame is %v, %v", first, err)
		}
		break
	}
}

func TestFramesNeverYieldAFrameCutShort(t *testing.T) {
	want, data := trajectory()
	for size := range 700 {
		got, err := readAll(bytes.NewReader(data[:size]))
		var whole []byte
		for i, frame := range got {
			whole = Append(whole, want[i])
			if !cmp.Equal(frame, want[i]) {
				t.Fatalf("%d bytes: frame %d is %v", size, i, frame)
			}
		}
		if (err == nil) != (len(whole) == size) {
			t.Fatalf("%d bytes, %d of them in whole frames: error %v", size, len(whole), err)
		}
	}
}

func TestFramesReportAFailedRead(t *testing.T) {
	failure := errors.New("disk failure")
	_, err := readAll(io.MultiReader(strings.NewReader(sample[:20]), iotest.ErrReader(failure)))
	if !errors.Is(err, failure) {
		t.Errorf("error %v, want %v", err, failure)
	}
}

func TestAppendDoesNotAllocate(t *testing.T) {
	frames, data := trajectory()
	if n := testing.AllocsPerRun(10, func() { Append(data[:0], frames[2]) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// runASE runs a script with the system's Python, which has Debian's python3-ase.
func runASE(t *testing.T, script string, input []byte) []byte {
	t.Helper()
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import ase").Run() != nil {
		t.Skip("needs ASE for " + python)
	}
	var stderr bytes.Buffer
	command := exec.Command(python, "-c", "import ase.io, io, json, sys\n"+script)
	command.Stdin, command.Stderr = bytes.NewReader(input), &stderr
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &stderr)
	}
	return output
}

func TestASEReadsOurFrames(t *testing.T) {
	want, data := trajectory()
	output := runASE(t, `
frames = ase.io.read(io.StringIO(sys.stdin.read()), ":", "extxyz")
assert all(f.pbc.all() for f in frames)
json.dump([dict(Cell=f.cell[:].tolist(), Positions=f.positions.tolist(), Step=int(f.info["step"]),
                Temperature=f.info.get("temperature", 0)) for f in frames], sys.stdout)`, data)
	var got []Frame
	err := json.Unmarshal(output, &got)
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" || err != nil {
		t.Errorf("error %v, difference:\n%s", err, diff)
	}
}

func TestParseReadsASEFrames(t *testing.T) {
	output := runASE(t, `
atoms = ase.io.read(io.StringIO(sys.stdin.read()), 0, "extxyz")
atoms.set_momenta([[1, 2, 3], [4, 5, 6]])
atoms.info["note"] = 'with "quotes" and pbc=F'
ase.io.write(sys.stdout, atoms, "extxyz")`, []byte(sample))
	if got, err := Parse("a.xyz", output, ""); !cmp.Equal(got, sampleFrame) || err != nil {
		t.Errorf("got %v, %v from\n%s", got, err, output)
	}
}

func TestParseAcceptsFilesAsPeopleSaveThem(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(edited("\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	for name, file := range map[string]string{
		"clean":           sample,
		"UTF-16":          utf16,
		"code page":       edited(header, header+" note=caf\xe9"),
		"upper case":      strings.ToUpper(sample),
		"tabs":            edited(" ", "\t"),
		"no-break spaces": edited(" ", "\u00a0"),
		"blank lines":     "\n" + edited("\n", " \n\n"),
		"no last newline": strings.TrimSpace(sample),
		"numbers":         edited("0.5 1 -2", ".5 1d0 −2."),
		"lattice alone":   edited(header, lattice),
		"single quotes":   edited(`"`, `'`),
		"curly quotes":    edited(`="`, `=“`, `"`, `”`),
		"spaced equals":   edited("=", " = "),
		"braces":          edited(lattice, "Lattice={8 0 0 1 9 0 2 3 10}"),
		"matrix":          edited(lattice, "Lattice=[[8, 0, 0], [1, 9, 0], [2, 3, 10]]", `"T T T"`, "[True,True,True]"),
		"commas":          edited(lattice, `Lattice="8,0,0 1,9,0 2,3,10"`),
		"remarks":         edited(header, `Bob's run "pbc=F" temperature=300K `+header),
		"columns":         edited("=species:S:1:pos:R:3", `="id:I:1:velo:R:2:pos:R:3:species:S:1"`, atoms, "1 9 9 0.5 1 -2 C\n2 9 9 3 4 5 c\n"),
		"last frame":      "1\n" + header + "\nAr 7 7 7\n" + sample,
	} {
		if got, err := Parse("a.xyz", []byte(file), ""); !cmp.Equal(got, sampleFrame) || err != nil {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestParseNamesLineAndCause(t *testing.T) {
	for _, test := range []struct{ file, want string }{
		{"", "1: the file is empty"},
		{"two\n", "1: expected the number of atoms"},
		{"-1\n", "1: expected the number of atoms"},
		{"99999999999\n" + header, "1: expected the number of atoms, from 0 to"},
		{"2\n", "1: the file ends before"},
		{edited(header, "a plain XYZ comment"), "2: no Lattice"},
		{edited(header, header+" "+lattice), `2: "Lattice" is given twice`},
		{edited(" 10", ""), "2: expected 9 numbers"},
		{edited(" 10", " 10,5"), `2: in Lattice: "10,5" has a decimal comma`},
		{edited(" 10", " 0"), "2: the edges in Lattice enclose no volume"},
		{edited("T T T", "T T F"), `2: pbc is "T T F"`},
		{edited("T T T", "T T"), "2: expected pbc"},
		{edited("pos:", "velo:"), "2: no positions"},
		{edited("R:3", "R:2"), "2: expected Properties"},
		{edited("R:3", "R"), "2: expected Properties"},
		{edited("0.5", "0,5"), `3: "0,5" has a decimal comma`},
		{edited("0.5", "nan"), `3: "nan" is not a finite number`},
		{edited("Ar 3", "Ar 2 3"), "4: expected 4 columns, found 5"},
		{edited("Ar 3", "Kr 3"), `4: more than one species ("Ar" and "Kr"`},
		{edited(":pos", ":type:I:1:pos", "Ar 0", "Ar 1 0", "Ar 3", "Ar 2 3"), "4: more than one species"},
		{edited("Ar 0", "\xe9 0", "Ar 3", "\xe8 3"), "3: a character is in an unknown encoding"},
		{"99999999\n" + header + "\n" + atoms, "4: too few atom lines: line 1 announces 99999999, found 2"},
		{"3\n" + header + "\n" + atoms + sample, "5: too few atom lines"},
		{sample + "Ar 1 1 1\n", "5: too many atom lines"},
		{"2\n" + strings.Repeat("x", 2*maxLineLength), "2: the line is longer"},
	} {
		if _, err := Parse("a.xyz", []byte(test.file), ""); err == nil || !strings.HasPrefix(err.Error(), "a.xyz:"+test.want) {
			t.Errorf("error %v, want a.xyz:%s", err, test.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte("0\nlattice=[[1,0,0],[0,1d0,0],[0,0,.5]] step=3 temperature=1.5 pbc={T}\r\n" + sample))
	located := regexp.MustCompile(`^a\.xyz(:[1-9][0-9]*)?: [^\n]{1,1000}$`)
	f.Fuzz(func(t *testing.T, data []byte) {
		frame, err := Parse("a.xyz", data, "")
		if err != nil {
			if !located.MatchString(err.Error()) {
				t.Errorf("malformed message %q", err)
			}
			return
		}
		if back, err := Parse("a.xyz", Append(nil, frame), ""); !cmp.Equal(back, frame) || err != nil {
			t.Errorf("%v reads back as %v, %v", frame, back, err)
		}
	})
}
