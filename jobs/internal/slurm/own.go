package slurm

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

const (
	heading      = "#!/bin/bash\n# Written by \"binodal submit\"."
	checksumLine = "\n# checksum "
)

var jobNumbers = regexp.MustCompile(`^(\d+\n)*$`)

// signed ends a script with its checksum, which tells later whether it was edited.
func signed(script string) string {
	return fmt.Sprintf("%s%s%08x\n", script, checksumLine, crc32.ChecksumIEEE([]byte(script)))
}

// ownScript trusts the heading of a script that has no checksum.
func ownScript(text string) bool {
	end := strings.LastIndex(text, checksumLine)
	return strings.HasPrefix(text, heading) && (end < 0 || text == signed(text[:end]))
}

// CheckFolder refuses a folder in which [Submission.Submit] would replace a file of the user's.
func (s Submission) CheckFolder() error {
	if err := checkOwn(filepath.Join(s.Folder, scriptFile), ownScript); err != nil {
		return err
	}
	return checkOwn(filepath.Join(s.Folder, stallsFile), jobNumbers.MatchString)
}

func checkOwn(path string, own func(text string) bool) error {
	info, err := os.Lstat(path)
	if os.IsNotExist(err) {
		return nil
	}
	if err == nil && info.Mode().IsRegular() {
		if text, err := os.ReadFile(path); err == nil && own(string(text)) {
			return nil
		}
	}
	return fmt.Errorf("%s was not written by binodal, or has been edited; move it away, or choose another folder with -o", path)
}
