package spelling

import "testing"

func TestFindPrefersTheTypedForm(t *testing.T) {
	const composed, decomposed = "m\u00e4rz", "ma\u0308rz"
	for _, c := range []struct {
		names       []string
		typed, want string
		found       bool
	}{
		{[]string{decomposed}, composed, decomposed, true},
		{[]string{composed}, decomposed, composed, true},
		{[]string{decomposed, composed}, composed, composed, true},
		{[]string{"marz"}, composed, composed, false},
	} {
		if got, found := Find(c.names, c.typed); got != c.want || found != c.found {
			t.Errorf("%+q in %+q gives %+q, %v", c.typed, c.names, got, found)
		}
	}
}

func TestFoldDropsCaseAndAccents(t *testing.T) {
	for text, want := range map[string]string{"Café": "cafe", "Cafe\u0301": "cafe", "Łódź": "lodz", "本.GO": "本.go"} {
		if got := Fold(text); got != want {
			t.Errorf("%q gives %q", text, got)
		}
	}
}
