package vim

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"tted/buffer"
)

// numberPattern matches a number as Neovim's default "nrformats=bin,hex" reads it.
var numberPattern = regexp.MustCompile(`0[xX][0-9a-fA-F]+|0[bB][01]+|-?[0-9]+`)

// findNumber returns the bytes of the first number in a line that ends after a byte.
func findNumber(line string, after int) (start, end int, ok bool) {
	for end < len(line) {
		match := numberPattern.FindStringIndex(line[end:])
		if match == nil {
			break
		}
		start, end = end+match[0], end+match[1]
		if line[start:end] == "-0" { // The sign is no part of a hexadecimal or binary number.
			if unsigned := numberPattern.FindString(line[start+1:]); len(unsigned) > 1 {
				start, end = start+1, start+1+len(unsigned)
			}
		}
		if end > after {
			return start, end, true
		}
	}
	return 0, 0, false
}

// add returns a number with an amount added, in the same base and, if it has leading zeros, width.
func add(number string, amount int) string {
	if len(number) > 2 && strings.ContainsRune("xXbB", rune(number[1])) {
		return addUnsigned(number, amount)
	}
	digits, negative := strings.CutPrefix(number, "-")
	value, err := strconv.ParseUint(digits, 10, 64)
	if err != nil {
		value = math.MaxUint64
	}
	step := uint64(max(amount, -amount))
	switch {
	case (amount < 0) == negative && value+step < value:
		value, negative = ^(value + step), !negative
	case (amount < 0) == negative:
		value += step
	case step > value:
		value, negative = step-value, !negative
	default:
		value -= step
	}
	sum := strconv.FormatUint(value, 10)
	if digits[0] == '0' {
		sum = zeroPadded(sum, len(digits))
	}
	if negative && value != 0 {
		return "-" + sum
	}
	return sum
}

// addUnsigned adds to a hexadecimal or binary number, which wraps around. Its last letter gives the case.
func addUnsigned(number string, amount int) string {
	base := 16
	if number[1] == 'b' || number[1] == 'B' {
		base = 2
	}
	value, err := strconv.ParseUint(number[2:], base, 64)
	if err != nil {
		value = math.MaxUint64
	}
	sum := zeroPadded(strconv.FormatUint(value+uint64(amount), base), len(number)-2)
	if letters := strings.TrimRight(number, "0123456789"); letters[len(letters)-1] < 'a' {
		sum = strings.ToUpper(sum)
	}
	return number[:2] + sum
}

func zeroPadded(digits string, width int) string {
	return strings.Repeat("0", max(width-len(digits), 0)) + digits
}

// addAtCaret is Ctrl+A or Ctrl+X.
func (x *executor) addAtCaret(amount int) {
	lineStart := x.lineStart(x.line())
	line := x.slice(lineStart, x.lineEnd(x.line()))
	start, end, ok := findNumber(line, len(x.slice(lineStart, x.at)))
	if !ok {
		if line != "" { // In Vim, a macro goes on past an empty line.
			x.fail()
		}
		return
	}
	from := lineStart + length(line[:start])
	x.splice(from, from+length(line[start:end]), add(line[start:end], amount))
	if !x.failed {
		x.moveTo(x.at - 1)
	}
}

// addInRegion adds to the first selected number of each line. If rising, each gets one amount more.
func (x *executor) addInRegion(r region, amount int, rising bool) {
	var changes []buffer.Change
	total := amount
	for _, span := range x.spans(r) {
		for line := x.lineOf(span.From); line <= x.lineOf(span.To); line++ {
			from := max(span.From, x.lineStart(line))
			text := x.slice(from, min(span.To, x.lineEnd(line)))
			start, end, ok := findNumber(text, 0)
			if !ok {
				continue
			}
			changes = append(changes, rewrite(from+length(text[:start]), text[start:end], add(text[start:end], total)))
			if rising {
				total += amount
			}
		}
	}
	if x.apply(changes...) && r.kind == Linewise {
		x.moveTo(x.lineStart(r.first))
	}
}
