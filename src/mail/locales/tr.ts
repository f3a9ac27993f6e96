import type { Wording } from '../wording';

/** Model-translated. */
export const tr: Wording = {
  '*': {
    title: '[{appName}: ]E-posta doğrulama kodunuz',
    instruction: 'E-posta adresinizi doğrulamak için bu kodu, kodu istediğiniz ekrana girin.',
    expiry: 'Kod {duration} boyunca geçerlidir.',
    reference: 'Referans: {reference}',
    linkIntro: 'Ya da kodu istediğiniz tarayıcıda devam edin:',
    linkButton: 'Devam et',
    keepSecret: 'Bu kodu kimseyle paylaşmayın.',
    notYou:
      'Bu kodu siz istemediyseniz bu e-postayı dikkate almayın. Kod girilmeden hiçbir işlem yapılmaz.',
    actionTitle: '[{appName}: ]İşlem onay kodunuz',
    actionInstruction:
      'Bu kod aşağıdaki işlemi onaylar. Kodu yalnızca tüm bilgiler doğruysa girin.',
    actionNotYou:
      'Bu işlemi siz istemediyseniz kodu girmeyin. Hesabınıza başka biri giriş yapmış olabilir; hesabınızı hemen güvenceye alın ve destek ekibiyle iletişime geçin.',
    accountExistsTitle: 'Zaten bir [{appName} ]hesabınız var',
    accountExists:
      'Bu e-posta adresi için kod istendi, ancak bu adrese kayıtlı bir hesap zaten var. Giriş yapın veya şifrenizi unuttuysanız sıfırlayın.',
    noAccountTitle: '[{appName}: ]Bu adrese kayıtlı bir hesap yok',
    noAccount:
      'Bu e-posta adresi için kod istendi, ancak bu adrese kayıtlı bir hesap yok. Başka bir adresle kaydolmuş olabilirsiniz.',
    noticeNotYou:
      'Bu isteği siz yapmadıysanız bu e-postayı dikkate almayın. Hiçbir değişiklik yapılmadı.',
    passwordChangedTitle: '[{appName}: ]Şifreniz değiştirildi',
    passwordChanged:
      'Hesabınızın [{appName} ]şifresi değiştirildi. Bu değişikliği siz yaptıysanız başka bir şey yapmanız gerekmez.',
    passwordChangedNotYou:
      'Bu değişikliği siz yapmadıysanız başka biri hesabınıza erişiyor olabilir. Şifrenizi hemen sıfırlayın ve destek ekibiyle iletişime geçin.',
    emailChangedTitle: '[{appName}: ]E-posta adresiniz değiştirildi',
    emailChanged:
      'Hesabınız artık [{appName} için ]bu adres yerine {newEmail} adresini kullanıyor. Bu değişikliği siz yaptıysanız başka bir şey yapmanız gerekmez.',
    emailChangedNotYou:
      'Bu değişikliği siz yapmadıysanız başka biri hesabınıza erişiyor olabilir. Hesabınızı geri almak için hemen destek ekibiyle iletişime geçin.',
    helpButton: 'Yardım alın',
    invitationTitle: '[{appName}: ]{invitedBy} sizi davet ediyor',
    invitation:
      '{invitedBy} size bir [{appName} ]daveti gönderdi. Ayrıntıları görmek ve kabul edip etmeyeceğinize karar vermek için daveti açın.',
    invitationButton: 'Daveti görüntüle',
    invitationUnexpected:
      'Göndereni tanımıyorsanız bu e-postayı dikkate almayabilirsiniz. Siz kabul etmedikçe hiçbir işlem yapılmaz.',
  },
  'sign-up': {
    title: '[{appName}: ]Kayıt kodunuz',
    instruction: 'Bu e-posta adresiyle hesap oluşturmak için bu kodu girin.',
  },
  'change-email': {
    title: '[{appName}: ]Yeni e-posta adresinizi doğrulayın',
    instruction: 'Bu adresi hesabınızın yeni e-posta adresi yapmak için bu kodu girin.',
  },
  'reset-password': {
    title: '[{appName}: ]Şifre sıfırlama kodunuz',
    instruction:
      'Yeni bir şifre belirlemek için bu kodu girin. Kodu verdiğiniz kişi hesabınızı ele geçirebilir.',
  },
  'sign-in': {
    title: '[{appName}: ]Giriş kodunuz',
    instruction:
      'Giriş yapmak için bu kodu girin. Kodu verdiğiniz kişi hesabınıza giriş yapabilir.',
  },
};
