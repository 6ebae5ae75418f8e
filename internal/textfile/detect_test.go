package textfile

import "testing"

func TestOnlyAnUncertainReadingIsAGuess(t *testing.T) {
	for _, c := range []struct {
		data, name string
		want       bool
	}{
		{"", "", false},
		{"größe", "", false},
		{"\xFF\xFEa\x00", "", false},
		{"gr\xF6\xDFe", "latin1", false},
		{"gr\xF6\xDFe", "", true},
		{"größe \xFF", "", true},
		{"a\x00b\x00", "", true},
	} {
		if _, _, got, err := decode([]byte(c.data), c.name); got != c.want || err != nil {
			t.Errorf("%q named %q: guessed is %v, with error %v", c.data, c.name, got, err)
		}
	}
}
