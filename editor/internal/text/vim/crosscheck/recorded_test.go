package crosscheck

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"flag"
	"os"
	"testing"

	"tted/internal/testkit"
)

var record = flag.Bool("record", false, "ask Neovim for the recorded answers again")

// The recorded cases are the first of one seed, with none left out.
const (
	recordedFile  = "testdata/answers.json.gz"
	recordedSeed  = 1
	recordedCount = 3000
)

// recording is some cases with Neovim's answers. The editor's own tests replay it too.
type recording struct {
	WarmUpText string     `json:"warmUpText"`
	WarmUpKeys string     `json:"warmUpKeys"`
	Cases      []testCase `json:"cases"`
	Answers    []answer   `json:"answers"`
}

func writeRecording(path string, cases []testCase, answers []answer) {
	var data bytes.Buffer
	zipped := testkit.Must(gzip.NewWriterLevel(&data, gzip.BestCompression))
	testkit.Check(json.NewEncoder(zipped).Encode(recording{warmUpText, warmUpKeys, cases, answers}))
	testkit.Check(zipped.Close())
	testkit.Check(os.WriteFile(path, data.Bytes(), 0o600))
}

func readRecording(path string) (r recording) {
	zipped := testkit.Must(gzip.NewReader(bytes.NewReader(testkit.Must(os.ReadFile(path)))))
	testkit.Check(json.NewDecoder(zipped).Decode(&r))
	return r
}

func TestRecordedCasesAgreeWithNeovim(t *testing.T) {
	if *record {
		cases := generate(recordedSeed, recordedCount)
		writeRecording(recordedFile, cases, askNeovim(t, cases))
	}
	r := readRecording(recordedFile)
	found := disagreements(r.Cases, r.Answers)
	rate := agreement(len(r.Cases), len(found))
	t.Logf("%d of %d cases agree: %.2f%%", len(r.Cases)-len(found), len(r.Cases), rate)
	if len(r.Cases) != recordedCount || rate < requiredAgreement {
		t.Errorf("%v%% of %d must agree:\n%s", requiredAgreement, recordedCount, report(found, *examples))
	}
}
