package editor

import "testing"

func TestVimCompletesTheCommandLine(t *testing.T) {
	t.Parallel()
	for keys, want := range map[string]string{
		":e ma<tab>":                ":e main.go",
		":vs c<tab><tab>":           ":vs cart/cart.go",
		":e cart/<tab><tab>":        ":e cart/cart_test.go",
		":e cart/<shift+tab>":       ":e cart/cart_test.go",
		":e <tab><tab><tab>":        ":e main.go",
		":e zz<tab>":                "no match",
		":b ain<tab>":               ":b main.go",
		":search-p<tab>":            ":search-project",
		":e m<tab><ctrl+u>e l<tab>": ":e long.txt",
	} {
		t.Run(keys, func(t *testing.T) { vimShop(t, "main.go").keys(keys).shows(want) })
	}
}

func TestVimAnnouncesANewFile(t *testing.T) {
	t.Parallel()
	w := vimShop(t, "main.go")
	w.disk["empty"] = ""
	w.keys(":e comp<enter>").answer().shows("comp is a new file")
	w.keys(":e empty<enter>").answer().shows("!new file")
}

func TestVimGoesAmongTheOpenFiles(t *testing.T) {
	t.Parallel()
	w := vimShop(t, "main.go", "cart/cart.go", "cart/cart_test.go")
	for _, step := range []struct{ keys, path, shown string }{
		{":bn<enter>", "cart/cart.go", ""},
		{":tabn<enter>", "cart/cart_test.go", ""},
		{":b main<enter>", "main.go", ""},
		{"<ctrl+^>", "cart/cart_test.go", ""},
		{":e#<enter>", "main.go", ""},
		{":b cart<enter>", "main.go", "2 open files"},
		{":b none<enter>", "main.go", "no open file"},
		{":b3<enter>", "cart/cart_test.go", ""},
		{":bp<enter>", "cart/cart.go", ""},
		{":tabp<enter>", "main.go", ""},
		{":ls<enter>", "main.go", "3 cart/cart_test.go"},
		{"test<enter>", "cart/cart_test.go", ""},
		{"2<ctrl+^>", "cart/cart.go", ""},
		{":bd<enter>:ls<enter>", "", "!cart/cart.go"},
	} {
		w.keys(step.keys).shows(step.shown)
		if step.path != "" && w.entered != step.path {
			t.Fatalf("%q went to %q, want %q", step.keys, w.entered, step.path)
		}
	}
	vimShop(t, "main.go").keys("<ctrl+^>").shows("no other file")
}
