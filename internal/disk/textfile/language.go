package textfile

import (
	"math"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"tted/ttf"
)

// Costs are rough counts of bits: a character that is half as likely costs one more.
const (
	asciiCost    = 5
	markCost     = 7
	oddCost      = 14 // This is the cost of a character that the language does not use.
	brokenCost   = 20 // This is the cost of an invalid byte or a control character.
	rareEncoding = 6
)

// marks are the signs that any language uses.
const marks = "‘’‚“”„«»–—…•·°€£§©®™±×µ²³½¿¡ºª№\u00a0、。，．：；！？（）「」『』【】《》・～\u3000"

// Some of them keep to one side of a word, or to neither.
const (
	notAfterLetters  = "‚„•£§©±×½¿¡"
	notBeforeLetters = "‚…•€£§©®™±×²³½ºª"
)

type script int

const (
	latin    script = iota // Its letters are mixed with ASCII ones.
	alphabet               // Its letters make whole words.
	eastern                // Its characters take two bytes each.
)

// language says how surprising a text would be in it.
type language struct {
	encodings []string // The commonest is first.
	rarity    float64
	script    script
	costs     map[rune]float64 // These are the costs of the language's own characters, in lower case.
}

// spoken builds a language from its non-ASCII letters, given with the commonest first.
func spoken(s script, rarity float64, letters string, encodings ...string) language {
	l := language{encodings, rarity, s, map[rune]float64{}}
	base := map[script]float64{latin: 1.5, alphabet: 1.2, eastern: 3}[s]
	for rank, r := range []rune(letters) {
		l.costs[r] = base + math.Log2(float64(rank+3))
	}
	return l
}

// with adds the characters that have two-byte codes in a range. The national
// standards put those in everyday use together.
func (l language) with(enc encoding.Encoding, first, last int, cost float64) language {
	decoder := enc.NewDecoder()
	for code := first; code <= last; code++ {
		if trail := code & 0xFF; trail <= 0xA0 && enc != traditionalchinese.Big5 {
			continue
		}
		text, _ := decoder.Bytes([]byte{byte(code >> 8), byte(code)})
		if r, _ := utf8.DecodeRune(text); r != utf8.RuneError && l.costs[r] == 0 {
			l.costs[r] = cost
		}
	}
	return l
}

var languages = sync.OnceValue(func() []language {
	western := []string{windows1252, "iso-8859-15", "ibm850", "macintosh"}
	central := []string{"windows-1250", "iso-8859-2", "ibm852"}
	baltic := []string{"windows-1257", "iso-8859-13"}
	return []language{
		spoken(latin, 0, "éàèêçôùîâûëïœ", western...),
		spoken(latin, 0, "üäößé", western...),
		spoken(latin, 0, "óíáéñúü", western...),
		spoken(latin, 0, "ãçéáíóêõúàâô", western...),
		spoken(latin, 1, "àèùòéìóíçïú", western...),
		spoken(latin, 1, "äåöøæé", western...),
		spoken(latin, 4, "ðáíþóæéöúý", windows1252),
		spoken(latin, 4, "łęąóżśćńź", central...),
		spoken(latin, 4, "íáéěřýčžšůúňťďó", central...),
		spoken(latin, 5, "áíýčžéúšťľôňäóďĺŕ", central...),
		spoken(latin, 4, "éáöóőüíúű", central...),
		spoken(latin, 5, "čšžćđ", central...),
		spoken(latin, 5, "ăţşîâ", central...),
		spoken(latin, 4, "ıüşçğöiâî", "windows-1254"),
		spoken(latin, 6, "šėųįžąūčę", baltic...),
		spoken(latin, 6, "āēīšūņļžķģč", baltic...),
		spoken(alphabet, 3, "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё", "windows-1251", "koi8-r", "ibm866", "iso-8859-5"),
		spoken(alphabet, 5, "оаниівтерсклудмпязьбгчхйцюжшїєщфґ", "windows-1251", "koi8-u"),
		spoken(alphabet, 6, "аеиотнрсвлкдпмзјуъягбчцжшщхфйњљћђџўюы", "windows-1251", "iso-8859-5"),
		spoken(alphabet, 6, "ατοενιρσκπμυηλςίόάέδγήωύχθφώβξζψϊ", "windows-1253", "iso-8859-7"),
		spoken(alphabet, 7, "יוהלמתארבנשעםדקחפכסןגצטזךףץ", "windows-1255"),
		spoken(alphabet, 7, "اليمونرتبةدعفهسكقحأجطصإخشىضزثذغءئظآؤپکگچ", "windows-1256", "iso-8859-6"),
		spoken(alphabet, 8, "านร่อกเงม้ัยวีลดทิตสหะปบคไขแพจืใช็ูุำ์ึโถผซธณญษศภฟฉฐฝ๊ฤๆ", "windows-874"),
		spoken(eastern, 3, "的一是不在了有中人文个这为我上用大到以要时和他们来你可行出件会国能对就地生年作于好世界字", gbk, gb18030).
			with(simplifiedchinese.GBK, 0xB0A1, 0xD7F9, 12.5).with(simplifiedchinese.GBK, 0xA1A1, 0xA1FE, 12).with(simplifiedchinese.GBK, 0xD8A1, 0xF7FE, 17).
			with(simplifiedchinese.GBK, 0xA8A1, 0xA8BA, 8), // These are accented letters.
		spoken(eastern, 4, "的一是不在了有中人文個這為我上用大到以要時和他們來你可行出件會國能對就地生年作於好世界字", big5).
			with(traditionalchinese.Big5, 0xA440, 0xC67E, 13).with(traditionalchinese.Big5, 0xA140, 0xA1FE, 12),
		spoken(eastern, 3, "のいにをはたとしでてるすまなかがーンれらっんうこルスもりくトイ日本人語", shiftJIS, eucJP).
			with(japanese.EUCJP, 0xA4A1, 0xA5F6, 8.5).with(japanese.EUCJP, 0xB0A1, 0xCFD3, 12.5).with(japanese.EUCJP, 0xA1A1, 0xA2FE, 12).
			with(japanese.EUCJP, 0x8EA1, 0x8EDF, 8.5).with(japanese.EUCJP, 0xD0A1, 0xF4A6, 17),
		spoken(eastern, 4, "이다는의에을하가지를로서한고기니은사리수자어일시스도대있합정나요습인해용", eucKR).
			with(korean.EUCKR, 0xB0A1, 0xC8FE, 11.5).with(korean.EUCKR, 0xA1A1, 0xA1FE, 12),
	}
})

// cost adds up a text's characters, and stops once it is over a limit.
func (l language) cost(text string, limit float64) (sum float64) {
	last := ' '
	for text != "" && sum < limit {
		r, n := utf8.DecodeRuneInString(text)
		if _, raw := ttf.AsRawByte(text); raw {
			n = len(ttf.RawByte(0))
		}
		sum += l.alone(r) + l.after(last, r)
		last, text = r, text[n:]
	}
	return sum
}

func (l language) alone(r rune) float64 {
	switch {
	case r < utf8.RuneSelf && !isControl(byte(r)):
		return asciiCost
	case r == utf8.RuneError || unicode.IsControl(r):
		return brokenCost
	case strings.ContainsRune(marks, r):
		return markCost
	}
	if cost, ok := l.costs[unicode.ToLower(r)]; ok {
		return cost
	}
	if l.script == eastern || r >= 0x2E80 {
		return brokenCost
	}
	return oddCost
}

// after returns the extra cost of r when it follows last.
func (l language) after(last, r rune) (cost float64) {
	lastASCII, ascii := last < utf8.RuneSelf, r < utf8.RuneSelf
	if lastASCII && ascii {
		return 0
	}
	switch lastLetter, letter := unicode.IsLetter(last), unicode.IsLetter(r); {
	case lastLetter && strings.ContainsRune(notAfterLetters, r), letter && strings.ContainsRune(notBeforeLetters, last):
		return 6
	case !lastLetter && !ascii && unicode.IsUpper(r):
		return 2
	case !lastLetter || !letter:
		return 0
	}
	switch {
	case l.script == latin && !lastASCII && !ascii:
		cost = 2
	case l.script == alphabet && lastASCII != ascii:
		cost = 7
	case l.script == eastern && lastASCII != ascii:
		cost = 3
	}
	switch {
	case unicode.IsUpper(r) && unicode.IsLower(last):
		cost += 8
	case unicode.IsUpper(r):
		cost++
	}
	return cost
}

// costAsUTF8 is low for any well-formed character of a living script, since
// other encodings make those only by chance.
func costAsUTF8(sample []byte) (sum float64) {
	const damageCost = 11
	for len(sample) > 0 {
		r, n := utf8.DecodeRune(sample)
		switch {
		case r == utf8.RuneError && n == 1:
			sum += damageCost
		case n == 1:
			sum += language{}.alone(r)
		case n > 2 || 0xA0 <= r && r < 0x180 || 0x386 <= r && r < 0x460 || 0x5D0 <= r && r < 0x5EB || 0x621 <= r && r < 0x653:
			sum += 3
		default:
			sum += oddCost
		}
		sample = sample[n:]
	}
	return sum
}
