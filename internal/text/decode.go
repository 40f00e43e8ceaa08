// Package text turns users' bytes into text and numbers. Every reader of a
// user's file goes through it, so that all of them accept the same encodings
// and spellings and refuse the same ambiguities.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Undecodable stands in the result of [Decode] for bytes that are not Unicode,
// such as those of a Windows code page. Nothing in a file says which code page
// it has, so readers ignore this rune in comments and refuse it elsewhere.
const Undecodable = '\uFFFD'

// ErrUndecodable is the reason to give for refusing [Undecodable].
var ErrUndecodable = errors.New("a character is in an unknown encoding, perhaps a Windows code page; save the file as UTF-8")

const (
	byteOrderMark = "\uFEFF"
	dosEndOfFile  = "\x1a"
)

// Transcode returns the text of a file as UTF-8, without its byte-order mark.
// Only that mark makes a file UTF-16. Bytes that are not Unicode stay as they are.
func Transcode(data []byte) ([]byte, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot decode the text (%w); save the file as UTF-8", err)
	case bytes.IndexByte(data, 0) >= 0:
		return nil, errors.New("not a text file: it holds zero bytes, so it is binary, compressed or in an unknown encoding; save it as UTF-8")
	}
	return data, nil
}

// Decode is [Transcode] for a format with no rules on such things: every line
// ends in "\n", and bytes that are not Unicode become [Undecodable].
func Decode(data []byte) (string, error) {
	data, err := Transcode(data)
	if err != nil {
		return "", err
	}
	s := strings.ToValidUTF8(string(data), string(Undecodable))
	// Marks are also found inside a file that was joined from several.
	s = strings.ReplaceAll(s, byteOrderMark, "")
	s = strings.TrimRight(s, dosEndOfFile)
	if strings.Contains(s, "\r") {
		// CR CR LF is what Windows makes of a CR LF written in text mode.
		s = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(s)
	}
	return s, nil
}
