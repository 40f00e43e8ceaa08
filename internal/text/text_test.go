package text

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

var markedEncodings = map[string]encoding.Encoding{
	"UTF-8":    unicode.UTF8BOM,
	"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
}

func checkDecodes(t *testing.T, e encoding.Encoding, saved, want string) {
	t.Helper()
	data, err := e.NewEncoder().Bytes([]byte(saved))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Decode(data); got != want || err != nil {
		t.Errorf("Decode(%q) = %q, %v; want %q", data, got, err, want)
	}
}

func checkError(t *testing.T, input string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: error %v, want one with %q", input, err, want)
	}
}

func TestDecodeEncodingsAndLineEndings(t *testing.T) {
	const want = "# σ = 3.4 Å, 一\n\nseed = 1\n"
	for _, ending := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
		saved := strings.ReplaceAll(want, "\n", ending)
		for _, e := range markedEncodings {
			checkDecodes(t, e, saved, want)
		}
		checkDecodes(t, unicode.UTF8, saved+dosEndOfFile, want)
	}
}

func TestDecodeDoesNotGuessCodePages(t *testing.T) {
	if got, err := Decode([]byte("caf\xe9.xyz")); got != "caf\uFFFD.xyz" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestDecodeRefusesBinary(t *testing.T) {
	for _, data := range []string{"\x89HDF\r\n\x1a\n\x00\x00\x00\x00\x00\x08", "a line of text with one\x00zero", "n\x00o\x00 \x00m\x00a\x00r\x00k\x00"} {
		_, err := Decode([]byte(data))
		checkError(t, data, err, "not a text file")
	}
}

func TestParseFloat(t *testing.T) {
	for s, want := range map[string]float64{
		"3": 3, "+.5": 0.5, "5.": 5, "1d0": 1, "1.5D-03": 1.5e-3, "−2.5": -2.5, "1E–2": 0.01, "007": 7,
	} {
		if got, err := ParseFloat(s); got != want || err != nil {
			t.Errorf("ParseFloat(%q) = %v, %v; want %v", s, got, err, want)
		}
	}
	for s, want := range map[string]string{
		"1,2": "decimal comma", "-1,5E-3": "decimal comma", "1,000.5": "thousands", "NaN": "finite", "-Infinity": "finite",
		"1e999": "too large", "": "expected a number", "0x1p2": "expected a number", "1_0": "expected a number",
		"1 000": "expected a number", "1/2": "expected a number", "\uFFFD1": "UTF-8",
	} {
		_, err := ParseFloat(s)
		checkError(t, s, err, want)
	}
}

func TestParseInt(t *testing.T) {
	for s, want := range map[string]int64{
		"1e9": 1e9, "2.5d3": 2500, "3.0": 3, "010": 10, "0e999999999": 0,
		"9007199254740993": 1<<53 + 1, "−9223372036854775808": math.MinInt64,
	} {
		if got, err := ParseInt(s); got != want || err != nil {
			t.Errorf("ParseInt(%q) = %v, %v; want %v", s, got, err, want)
		}
	}
	for s, want := range map[string]string{
		"2.5": "whole", "1.00000000000000000001": "whole", "9223372036854775808": "too large",
		"1e-999999999": "close to zero", "500.000": "500 or 500000", "1." + strings.Repeat("0", 500): "digits",
	} {
		_, err := ParseInt(s)
		checkError(t, s, err, want)
	}
}

func TestNearest(t *testing.T) {
	valid := []string{"temperature", "temperatures", "ln_activity", "seed", "box", "lennard-jones"}
	for word, want := range map[string]string{
		"temprature": "temperature", "Tempratures": "temperatures", "temp": "temperature", "activity": "ln_activity",
		"sede": "seed", "random_seed": "seed", "bx": "box", "Lenard Jones": "lennard-jones",
		"volume": "", "e": "", "": "", strings.Repeat("seed", 100): "",
	} {
		if got, ok := Nearest(word, valid); got != want || ok != (want != "") {
			t.Errorf("Nearest(%q) = %q, %v; want %q", word, got, ok, want)
		}
	}
}

func TestQuoteClipsAndEscapes(t *testing.T) {
	want := `"\x1b` + strings.Repeat("é", maxQuoted-1) + `…"`
	if got := Quote("\x1b" + strings.Repeat("é", 1000)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestReadFile(t *testing.T) {
	dir := t.TempDir()
	file, pipe := filepath.Join(dir, "file"), filepath.Join(dir, "pipe")
	if err := os.WriteFile(file, []byte("12345"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, limit := range []int64{5, math.MaxInt64} {
		if data, err := ReadFile(file, limit); string(data) != "12345" || err != nil {
			t.Errorf("limit %d: got %q, %v", limit, data, err)
		}
	}
	for path, want := range map[string]string{
		file: "larger than the limit of 4 bytes", dir: "is a folder", os.DevNull: "is a device",
		pipe: "is a pipe that nothing wrote to", file + "x": "no such file",
	} {
		_, err := ReadFile(path, 4)
		checkError(t, path, err, path+": "+want)
	}
	_, err := ReadFile("runs\new.xyz", 4)
	checkError(t, "an escape", err, `"runs\new.xyz": no such file or directory; a backslash`)

	writer, err := os.OpenFile(pipe, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = writer.Close() }()
	if _, err := writer.WriteString("a stream that has not ended"); err != nil {
		t.Fatal(err)
	}
	_, err = ReadFile(pipe, 4)
	checkError(t, pipe, err, "larger than the limit")
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a = 1\r\n", "\xff\xfea\x00\r\x00", "\x00a\x00b", "\xef\xbb\xbf# caf\xe9\x1a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := Decode(data)
		if err != nil {
			return
		}
		if !utf8.ValidString(s) || strings.ContainsAny(s, "\r\x00"+byteOrderMark) {
			t.Fatalf("Decode(%q) = %q, which is not clean", data, s)
		}
		for _, e := range markedEncodings {
			checkDecodes(t, e, s, s)
		}
	})
}

func FuzzNumbers(f *testing.F) {
	for _, seed := range []string{"1d0", "−.5e-3", "1,2", "1e18", "0e-99999", "5."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		x, err := ParseFloat(s)
		if err != nil {
			return
		}
		if back, err := ParseFloat(strconv.FormatFloat(x, 'g', -1, 64)); back != x || err != nil || math.IsInf(x, 0) {
			t.Errorf("%q is %v, which reads back as %v, %v", s, x, back, err)
		}
		if exact, err := ParseExact(s); err == nil {
			if rounded, _ := exact.Float64(); rounded != x {
				t.Errorf("%q is %v, but exactly %v", s, x, exact)
			}
		}
		if i, err := ParseInt(s); err == nil && float64(i) != x {
			t.Errorf("%q is %v, but %d as a whole number", s, x, i)
		}
	})
}
