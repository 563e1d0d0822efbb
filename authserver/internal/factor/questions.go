package factor

import (
	"fmt"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/password"
)

// QuestionCount is how many questions a user answers.
const QuestionCount = 3

const minAnswerLength = 3

// QuestionChoices are those that a user picks from.
func QuestionChoices() []string {
	return []string{
		"What was the name of your first toy?",
		"Where did you go on your first journey alone?",
		"What was the first concert that you went to?",
		"What dish did you dislike most as a child?",
		"What was the surname of your favourite teacher?",
		"Which job did you apply for and not get?",
		"What did you call your first bicycle or car?",
		"Which book have you read most often?",
	}
}

// Questions are security questions. One slow hash covers all the answers, so
// none can be guessed by itself.
type Questions struct {
	Asked   []string  `json:"asked"`
	Hash    string    `json:"hash"`
	AddedAt time.Time `json:"addedAt"`
}

// Mistake is an error in what a user entered, as a sentence for them.
type Mistake string

func (m Mistake) Error() string { return string(m) }

// NewQuestions hashes a user's answers.
func NewQuestions(asked, answers []string, now time.Time) (*Questions, error) {
	if len(asked) != QuestionCount || len(answers) != QuestionCount {
		return nil, Mistake(fmt.Sprintf("Choose and answer %d questions.", QuestionCount))
	}
	for i, question := range asked {
		switch answer := Normal(answers[i]); {
		case !slices.Contains(QuestionChoices(), question) || slices.Contains(asked[:i], question):
			return nil, Mistake("Choose a different question for each answer.")
		case utf8.RuneCountInString(answer) < minAnswerLength:
			return nil, Mistake(fmt.Sprintf("Each answer needs at least %d letters or digits.", minAnswerLength))
		case slices.ContainsFunc(answers[:i], func(earlier string) bool { return Normal(earlier) == answer }):
			return nil, Mistake("Give a different answer to each question.")
		}
	}
	hash, err := password.Hash(joined(answers))
	return &Questions{Asked: asked, Hash: hash, AddedAt: now}, err
}

// Accepts ignores capitals, spaces and punctuation.
func (q *Questions) Accepts(answers []string) bool { return password.Verify(q.Hash, joined(answers)) }

func joined(answers []string) string {
	normal := make([]string, len(answers))
	for i, answer := range answers {
		normal[i] = Normal(answer)
	}
	return string(token.DigestOf(normal...))
}
