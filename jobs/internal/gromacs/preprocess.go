package gromacs

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

// The limits on a topology with all that it includes.
const (
	maxBytes = 64 << 20
	maxDepth = 32
)

// A line has the words of one, after the preprocessor.
type line struct {
	words  []string
	path   string
	number int
}

func (l *line) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", l.path, l.number, fmt.Errorf(format, args...))
}

type preprocessor struct {
	macros map[string]string
	word   *regexp.Regexp
	bytes  int
	lines  []line
}

// preprocess returns the lines of a file that are not empty, with those that it includes.
func preprocess(path string) ([]line, error) {
	p := &preprocessor{macros: map[string]string{}, word: regexp.MustCompile(`\w+`)}
	err := p.read(path, 0)
	return p.lines, err
}

func (p *preprocessor) read(path string, depth int) error {
	data, err := text.ReadFile(path, maxBytes)
	if err != nil {
		return err
	}
	content, err := text.Decode(data)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	p.bytes += len(content)
	at := line{path: path}
	var conditions []bool
	var pending string
	for raw := range strings.Lines(content + "\n") {
		at.number++
		if before, continued := strings.CutSuffix(strings.TrimRightFunc(raw, text.IsSpace), `\`); continued {
			pending += before + " "
			continue
		}
		code, _, _ := strings.Cut(pending+raw, ";")
		command, isCommand := strings.CutPrefix(text.TrimSpace(code), "#")
		switch pending = ""; {
		case p.bytes > maxBytes || depth > maxDepth:
			return at.errorf("with what it includes, the topology exceeds the limit of %d MB or %d levels; does a file include itself?", maxBytes>>20, maxDepth)
		case isCommand:
			at.words = strings.FieldsFunc(command, text.IsSpace)
			if conditions, err = p.obey(&at, conditions, depth); err != nil {
				return err
			}
		case !slices.Contains(conditions, false):
			if at.words = strings.FieldsFunc(p.word.ReplaceAllStringFunc(code, p.expand), text.IsSpace); len(at.words) > 0 {
				p.lines = append(p.lines, at)
			}
		}
	}
	if len(conditions) > 0 {
		return fmt.Errorf("%s: an #ifdef has no #endif", path)
	}
	return nil
}

func (p *preprocessor) expand(word string) string {
	value := p.macros[word]
	if value == "" || p.bytes > maxBytes {
		return word
	}
	p.bytes += len(value)
	return value
}

// obey carries out a command under some conditions, and returns those that follow.
func (p *preprocessor) obey(at *line, conditions []bool, depth int) ([]bool, error) {
	words, last := slices.Concat(at.words, []string{"", ""}), len(conditions)-1
	_, defined := p.macros[words[1]]
	switch command, rest := words[0], text.TrimSpace(strings.Join(words[1:], " ")); {
	case command == "ifdef" || command == "ifndef":
		return append(conditions, defined == (command == "ifdef")), nil
	case (command == "else" || command == "endif") && last < 0:
		return nil, at.errorf("#%s has no #ifdef", command)
	case command == "else":
		conditions[last] = !conditions[last]
	case command == "endif":
		return conditions[:last], nil
	case slices.Contains(conditions, false):
	case command == "define":
		p.macros[words[1]] = p.word.ReplaceAllStringFunc(text.TrimSpace(rest[len(words[1]):]), p.expand)
	case command == "undef":
		delete(p.macros, words[1])
	case command == "include":
		path, err := locate(strings.Trim(strings.Map(text.Straighten, rest), `"<>`), at.path)
		if err != nil {
			return nil, at.errorf("#include %s: %w", rest, err)
		}
		return conditions, p.read(path, depth+1)
	default:
		return nil, at.errorf("%s is not supported", text.Quote("#"+command+" "+rest))
	}
	return conditions, nil
}

// locate looks for an included file beside the one that names it, then in the folders of GMXLIB, and then among GROMACS's own.
func locate(name, from string) (string, error) {
	if filepath.IsAbs(name) {
		return name, nil
	}
	folders := append([]string{filepath.Dir(from)}, filepath.SplitList(os.Getenv("GMXLIB"))...)
	if data := os.Getenv("GMXDATA"); data != "" {
		folders = append(folders, filepath.Join(data, "top"))
	}
	if program, err := exec.LookPath("gmx"); err == nil {
		folders = append(folders, filepath.Join(filepath.Dir(program), "../share/gromacs/top"))
	}
	for _, folder := range append(folders, "/usr/local/gromacs/share/gromacs/top", "/usr/share/gromacs/top") {
		if _, err := os.Stat(filepath.Join(folder, name)); err == nil {
			return filepath.Join(folder, name), nil
		}
	}
	return "", errors.New("it is neither beside this file nor among GROMACS's; set GMXLIB to the folder that has it")
}
