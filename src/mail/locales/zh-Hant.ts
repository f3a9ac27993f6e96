import type { Wording } from '../wording';

/** Model-translated. */
export const zhHant: Wording = {
  '*': {
    title: '您的[ {appName} ]驗證碼',
    instruction: '請在索取驗證碼的頁面輸入以下驗證碼，以驗證您的電子郵件地址。',
    expiry: '驗證碼於{duration}內有效。',
    reference: '申請編號：{reference}',
    linkIntro: '或在索取驗證碼時使用的瀏覽器中繼續：',
    linkButton: '繼續',
    keepSecret: '請勿將驗證碼提供給任何人。',
    notYou: '若非您本人操作，請忽略這封郵件。只要不輸入驗證碼，就不會有任何變更。',
    actionTitle: '您的[ {appName} ]授權驗證碼',
    actionInstruction: '此驗證碼用於授權以下操作，請確認所有資訊皆正確後再輸入。',
    actionNotYou:
      '若非您本人操作，請勿輸入驗證碼。可能有他人已登入您的帳號，請立即保護帳號並聯絡客服。',
    accountExistsTitle: '這個地址已註冊[ {appName} ]帳號',
    accountExists:
      '有人為這個電子郵件地址索取驗證碼，但此地址已註冊帳號。請直接登入；如果忘記密碼，可以重設密碼。',
    noAccountTitle: '這個地址尚未註冊[ {appName} ]帳號',
    noAccount: '有人為這個電子郵件地址索取驗證碼，但此地址尚未註冊帳號。您可能是以其他地址註冊的。',
    noticeNotYou: '若非您本人操作，請忽略這封郵件。沒有任何資料遭到變更。',
    passwordChangedTitle: '您的[ {appName} ]密碼已變更',
    passwordChanged: '您的[ {appName} ]帳號的密碼已變更。若是您本人操作，則無須處理。',
    passwordChangedNotYou: '若非您本人操作，可能有他人能夠存取您的帳號。請立即重設密碼並聯絡客服。',
    emailChangedTitle: '您的[ {appName} ]電子郵件地址已變更',
    emailChanged:
      '您的[ {appName} ]帳號現已改用 {newEmail}，不再使用這個地址。若是您本人操作，則無須處理。',
    emailChangedNotYou: '若非您本人操作，可能有他人能夠存取您的帳號。請立即聯絡客服以取回帳號。',
    helpButton: '取得協助',
    invitationTitle: '來自 {invitedBy} 的[ {appName} ]邀請',
    invitation: '{invitedBy} 邀請您加入[ {appName}]。請開啟邀請查看詳情，再決定是否接受。',
    invitationButton: '查看邀請',
    invitationUnexpected: '如果您不認識邀請人，可以忽略這封郵件。只要您不接受，就不會有任何變更。',
  },
  'sign-up': {
    title: '您的[ {appName} ]註冊驗證碼',
    instruction: '您正在使用這個電子郵件地址註冊帳號，請輸入以下驗證碼完成註冊。',
  },
  'change-email': {
    title: '您的[ {appName} ]電子郵件變更驗證碼',
    instruction: '您正在將帳號的電子郵件變更為這個地址，請輸入以下驗證碼完成變更。',
  },
  'reset-password': {
    title: '您的[ {appName} ]密碼重設驗證碼',
    instruction: '您正在重設密碼，請輸入以下驗證碼。驗證碼一旦外洩，帳號可能遭到盜用。',
  },
  'sign-in': {
    title: '您的[ {appName} ]登入驗證碼',
    instruction: '您正在登入，請輸入以下驗證碼。驗證碼一旦外洩，他人即可登入您的帳號。',
  },
};
