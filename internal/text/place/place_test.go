package place

import (
	"slices"
	"testing"
)

func TestTheLikeliestReadingIsLast(t *testing.T) {
	for text, want := range map[string]Place{
		"a.go":                                    {Path: "a.go"},
		"a.go:":                                   {Path: "a.go"},
		"a:b":                                     {Path: "a:b"},
		"notes(1).md":                             {Path: "notes(1).md"},
		"a.go:7":                                  {"a.go", 7, 0, false},
		"a.go:7:3:":                               {"a.go", 7, 3, false},
		"src/a.go:7:2: see b.go:9: here":          {"src/a.go", 7, 2, false},
		"a.go:7:func main() {":                    {"a.go", 7, 0, false},
		"a.go(7,2)":                               {"a.go", 7, 2, false},
		"a.ts(7,2): error TS1005":                 {"a.ts", 7, 2, false},
		"a.go#L7":                                 {"a.go", 7, 0, false},
		"\t/src/a.go:7 +0x1d":                     {"/src/a.go", 7, 0, false},
		"  --> src/a.rs:7:2\n   |":                {"src/a.rs", 7, 2, false},
		`  File "my app/a.py", line 7, in f`:      {"my app/a.py", 7, 0, false},
		"    at f (file:///my%20app/a.js:7:2)":    {"/my app/a.js", 7, 2, false},
		"at org.A.run(A.java:7)":                  {"A.java", 7, 0, false},
		"a.sh: line 7: x: command not found":      {"a.sh", 7, 0, false},
		"Died at a.pl line 7.":                    {"a.pl", 7, 0, false},
		"https://example.com/blob/v1/a.go#L7-L9":  {"/blob/v1/a.go", 7, 0, true},
		"https://example.com/a.md?plain=1#L7C2":   {"/a.md", 7, 2, true},
		"https://example.com:8443/blob/main/a.go": {"/blob/main/a.go", 0, 0, true},
	} {
		if got := Readings(text); got[0].Path != text || got[len(got)-1] != want {
			t.Errorf("%q gives %v, want %v last", text, got, want)
		}
	}
}

func TestLongerNamesComeFirst(t *testing.T) {
	want := []Place{{Path: "run-10:42:07"}, {Path: "run-10:42", Line: 7}, {Path: "run-10", Line: 42, Column: 7}}
	if got := Readings("run-10:42:07"); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
