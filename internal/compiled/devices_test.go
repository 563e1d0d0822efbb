package compiled

import (
	"bytes"
	"reflect"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/keyring"
	"github.com/sealgate/sealgate/internal/users"
)

var (
	realmKey     = &RealmKey{ID: keyring.ID{3}, Secret: bytes.Repeat([]byte{3}, 32)}
	devicePolicy = &DevicePolicy{
		Name: "default",
		Recognition: &v1alpha1.Recognition{
			Mode: v1alpha1.RecognitionEnforce, EnrollFirstSilently: true, MaxDevices: 3, OnClone: v1alpha1.CloneRevokeDevice,
			GracePeriod: metav1.Duration{Duration: 5 * time.Second}, MaxFailedChallenges: 10,
			Challenges: []v1alpha1.Challenge{v1alpha1.ChallengePasskey, v1alpha1.ChallengeEmailCode},
		},
		AutoSignIn: v1alpha1.AutoSignIn{Allowed: true, MaxAge: metav1.Duration{Duration: 720 * time.Hour}},
	}
)

func TestARealmWithNotifiersOpensForEver(t *testing.T) {
	ref := func(key string) *v1alpha1.SecretKeyRef { return &v1alpha1.SecretKeyRef{Name: "notify", Key: key} }
	want, user := *realm, realm.Sources[0].Users[0]
	user.Phone = "+12025550100"
	want.Sources = []Source{{Name: "local", Prefix: "corp:", Users: []users.User{user}}}
	want.SMTP = &SMTP{Address: "mail.example.com:587", From: "login@example.com", TLS: v1alpha1.SMTPStartTLS, Username: "login", Password: []byte("password"), CA: []byte("PEM")}
	want.SMS = &SMS{URL: "https://sms.example.com/send", SigningKey: []byte("key"), CA: []byte("PEM")}
	want.Spec.DevicePolicy, want.Spec.Notifiers = "default", v1alpha1.Notifiers{
		SMTP: &v1alpha1.SMTPNotifier{
			Address: want.SMTP.Address, From: want.SMTP.From, TLS: want.SMTP.TLS,
			Username: "login", PasswordSecretRef: ref("password"), CASecretRef: ref("ca"),
		},
		SMS: &v1alpha1.SMSNotifier{URL: want.SMS.URL, SigningSecretRef: *ref("key"), CASecretRef: ref("ca")},
	}
	if got, err := Decode(want.Ref().SecretName(), stored(t, &want, "with-notifiers")); err != nil || !reflect.DeepEqual(got, &want) {
		t.Errorf("got %+v, %v", got, err)
	}
}
