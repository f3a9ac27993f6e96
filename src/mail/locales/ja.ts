import type { Wording } from '../wording';

/** Model-translated. */
export const ja: Wording = {
  '*': {
    title: '[【{appName}】]認証コードのお知らせ',
    instruction:
      'メールアドレスを確認するため、お手続き中の画面に以下の認証コードを入力してください。',
    expiry: 'このコードの有効期限は{duration}です。',
    reference: '受付ID：{reference}',
    linkIntro: 'または、認証コードをリクエストしたブラウザで手続きを続けてください。',
    linkButton: '続ける',
    keepSecret: 'このコードは誰にも教えないでください。',
    notYou:
      'お心当たりがない場合は、このメールを破棄してください。コードを入力しない限り、手続きは行われません。',
    actionTitle: '[【{appName}】]承認コードのお知らせ',
    actionInstruction:
      'このコードを入力すると、以下の操作が承認されます。内容がすべて正しい場合にのみ入力してください。',
    actionNotYou:
      'お心当たりがない場合は、コードを入力しないでください。第三者がアカウントにログインしているおそれがあります。すぐにアカウントを保護し、サポートにご連絡ください。',
    accountExistsTitle: '[【{appName}】]このメールアドレスは登録済みです',
    accountExists:
      'このメールアドレスで認証コードの発行依頼がありましたが、すでにアカウントが登録されています。ログインしてご利用ください。パスワードをお忘れの場合は再設定できます。',
    noAccountTitle: '[【{appName}】]このメールアドレスは登録されていません',
    noAccount:
      'このメールアドレスで認証コードの発行依頼がありましたが、該当するアカウントは見つかりませんでした。別のメールアドレスで登録されていないかご確認ください。',
    noticeNotYou:
      'お心当たりがない場合は、このメールを破棄してください。登録内容に変更はありません。',
    passwordChangedTitle: '[【{appName}】]パスワードが変更されました',
    passwordChanged:
      '[{appName}の]アカウントのパスワードが変更されました。ご自身で変更された場合、お手続きは不要です。',
    passwordChangedNotYou:
      'お心当たりがない場合は、第三者がアカウントにアクセスしているおそれがあります。すぐにパスワードを再設定し、サポートにご連絡ください。',
    emailChangedTitle: '[【{appName}】]メールアドレスが変更されました',
    emailChanged:
      '[{appName}の]アカウントのメールアドレスが、このアドレスから {newEmail} に変更されました。ご自身で変更された場合、お手続きは不要です。',
    emailChangedNotYou:
      'お心当たりがない場合は、第三者がアカウントにアクセスしているおそれがあります。アカウントを取り戻すため、すぐにサポートにご連絡ください。',
    helpButton: 'サポートを受ける',
    invitationTitle: '[【{appName}】]{invitedBy}さんからの招待',
    invitation:
      '{invitedBy}さんから[{appName}への]招待が届いています。招待を開いて内容をご確認のうえ、承諾するかどうかをお選びください。',
    invitationButton: '招待を見る',
    invitationUnexpected:
      '送信者にお心当たりがない場合は、このメールを破棄してください。承諾しない限り、何も行われません。',
  },
  'sign-up': {
    title: '[【{appName}】]新規登録の認証コード',
    instruction:
      'このメールアドレスでアカウントを作成するには、以下の認証コードを入力してください。',
  },
  'change-email': {
    title: '[【{appName}】]メールアドレス変更の認証コード',
    instruction:
      'アカウントのメールアドレスをこのアドレスに変更するには、以下の認証コードを入力してください。',
  },
  'reset-password': {
    title: '[【{appName}】]パスワード再設定の認証コード',
    instruction:
      'パスワードを再設定するには、以下の認証コードを入力してください。他人に教えると、アカウントを乗っ取られるおそれがあります。',
  },
  'sign-in': {
    title: '[【{appName}】]ログインの認証コード',
    instruction:
      'ログインするには、以下の認証コードを入力してください。他人に教えると、アカウントに不正にログインされるおそれがあります。',
  },
};
